namespace LearnedGradient;

/// <summary>Makes a volume <c>[slice, row, column]</c> on a grid, whose slices are so many of its pixels thick.</summary>
internal delegate Tensor VolumeSource(ImageGrid grid, int slices, double thickness, Random random);

/// <summary>
/// A few neighbouring slices that stand for a volume in training. Each has a detector row of its own, so the 2-D projector
/// serves, at a fraction of the cost of a cone with all the slices that its rays cross.
/// </summary>
/// <param name="Slices">How many there are.</param>
/// <param name="Thickness">The distance between them, in pixels.</param>
/// <param name="Mixing">The sigma, in slices, with which each ray takes in the neighbours, as a cone's do.</param>
internal sealed record SliceStack(int Slices, double Thickness, double Mixing)
{
    public static SliceStack Lone { get; } = new(1, 1, 0);

    /// <summary>
    /// Linear interpolation between slices has a sigma near 0.45. More stands for detector rows that are coarser than the slices.
    /// </summary>
    public static SliceStack Draw(int side, Random random) => new(
        side > 128 ? 4 : random.Next(5, 9),
        random.Chance(0.7) ? 1 : random.LogUniform(0.6, 4),
        random.Chance(0.45) ? 0 : random.Chance(0.8) ? random.Uniform(0.35, 0.6) : random.Uniform(0.6, 0.9));

    /// <summary>
    /// What a real scan's rays see of some slices. They pass through the object itself, so they lack the blur that the
    /// projector's interpolation adds. A network that never saw this sharpens along the axis what was never blurred, and rings.
    /// </summary>
    public Func<Tensor, Tensor> RealRays(Random random)
    {
        // Rays with no width, as in a closed-form simulation, also lack a slice's own variance of 1/12. This sigma has that.
        const double Interpolation = 0.5, Slice = 0.4;
        double sigma = Math.Sqrt(Math.Max(0, Mixing * Mixing - Interpolation * Interpolation));
        return Mixing is > 0 and < 0.6 && random.Chance(0.4) ? rows => 2 * rows - Blur(rows, Slice) : rows => Blur(rows, sigma);
    }

    /// <summary>A Gaussian blur along the first dimension. The ends are mirrored, which makes it its own adjoint.</summary>
    public static Tensor Blur(Tensor values, double sigma)
    {
        int count = (int)values.size(0), reach = (int)Math.Ceiling(3 * sigma);
        if (count == 1 || reach == 0)
            return values.clone();

        float[] weights = new float[count * count];
        for (int slice = 0; slice < count; slice++)
        {
            for (int offset = -reach; offset <= reach; offset++)
            {
                int place = (slice + offset + 2 * count * reach) % (2 * count);
                weights[slice * count + Math.Min(place, 2 * count - 1 - place)] +=
                    (float)Math.Exp(-offset * offset / (2 * sigma * sigma));
            }
        }

        Tensor matrix = Tensors.From(weights, count, count).to(values.device);
        return (matrix / matrix[0].sum()).mm(values.flatten(1)).view(values.shape);
    }

    /// <summary>The problem of one slice as that of the stack, whose data are given.</summary>
    public InverseProblem Pose(InverseProblem slice, Acquisition acquisition, Tensor data)
    {
        InverseProblem stack = new Neighbourhood(Slices, Thickness * acquisition.Geometry.Image.PixelSize)
            .Pose(slice, acquisition, data);
        return Mixing > 0 ? stack with { Levels = scale => Mixed(stack.Levels!(scale)) } : stack;

        ProblemLevel Mixed(ProblemLevel level) => level with
        {
            Forward = level.Forward.Then(new Mixer(Mixing)),
            Inverse = level.Inverse.Then(new Mixer(Mixing)),
            RoundTrip = null,
            Condensed = level.Condensed is { } condensed ? new(() => Mixed(condensed.Value)) : null,
        };
    }

    private sealed class Mixer(double sigma) : LinearOperator
    {
        protected override Tensor Multiply(Tensor x) => Blur(x, sigma);

        protected override Tensor MultiplyAdjoint(Tensor y) => Blur(y, sigma);
    }
}
