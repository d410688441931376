namespace LearnedGradient;

/// <summary>The raw material of procedural phantoms: smooth noise and soft edges on one grid.</summary>
internal sealed class RandomFields(ImageGrid grid, Random random)
{
    /// <summary>For a volume, the height of each of its planes in pixels, as <c>[plane, 1, 1]</c> about zero.</summary>
    public Tensor? Heights { get; init; }

    public int Side => Math.Min(grid.Rows, grid.Columns);

    /// <summary>x as <c>[1, column]</c>, from -1 to 1 across the shorter side.</summary>
    public Tensor X => (arange(grid.Columns, ScalarType.Float32).view(1, -1) - (grid.Columns - 1) / 2.0) * (2.0 / Side);

    /// <summary>y as <c>[row, 1]</c>.</summary>
    public Tensor Y => (arange(grid.Rows, ScalarType.Float32).view(-1, 1) - (grid.Rows - 1) / 2.0) * (-2.0 / Side);

    /// <summary>The share of each pixel that is inside a shape, from its depth inside in pixels.</summary>
    public static Tensor Inside(Tensor depth) => (depth + 0.5).clamp_(0, 1);

    /// <summary>The <see cref="Heights"/> of evenly spaced planes.</summary>
    public static Tensor Planes(int count, double spacing) =>
        (arange(count, ScalarType.Float32).view(-1, 1, 1) - (count - 1) / 2.0) * spacing;

    /// <summary>Bicubic surfaces of a given size, through normal values on knots <c>[..., row, column]</c>.</summary>
    public static Tensor ThroughKnots(long[] knots, long[] size, Generator generator) => nn.functional.interpolate(
        randn(knots, generator: generator).view(1, -1, knots[^2], knots[^1]),
        size,
        mode: InterpolationMode.Bicubic,
        align_corners: true).view([.. knots[..^2], .. size]);

    /// <summary>Noise with a sigma near 1 and features of about so many pixels.</summary>
    public Tensor Smooth(double pixels)
    {
        using Generator generator = random.NextGenerator();
        long[] knots = [(long)(grid.Rows / pixels) + 2, (long)(grid.Columns / pixels) + 2], size = [grid.Rows, grid.Columns];
        if (Heights is null)
            return ThroughKnots(knots, size, generator);

        // Layers of knots, each of which fades with the distance. Some fields are drawn out along the axis, as fibres are.
        Tensor places = Heights.view(-1, 1) / (pixels * (random.Chance(0.7) ? 1 : random.LogUniform(0.6, 6)));
        places = places - places.min() + random.NextDouble();
        long layers = (long)places.max().ToSingle() + 2;
        Tensor weights = exp((places - arange(layers, ScalarType.Float32)).square() * -2);
        weights /= weights.square().sum(1, keepdim: true).sqrt();
        return weights.mm(ThroughKnots([layers, .. knots], size, generator).flatten(1)).view([-1, .. size]);
    }

    /// <summary>
    /// In a volume, an image that leans, swells and shrinks from plane to plane; from an upright prism to a steep slope.
    /// </summary>
    public Tensor Swept(Tensor image)
    {
        if (Heights is null)
            return image;

        var flat = new RandomFields(grid, random);
        double slope = random.Chance(0.1) ? 0 : random.LogUniform(0.1, 1.5), reach = Side * random.LogUniform(0.06, 0.6);
        Tensor Moved(Tensor place, int count) =>
            (place * Side + Heights * (flat.Smooth(reach) + random.Uniform(-1, 1)) * (2 * slope)) / count;
        Tensor places = stack([Moved(X, grid.Columns), Moved(-Y, grid.Rows)], -1);
        return nn.functional.grid_sample(
            image.expand(Heights.size(0), 1, -1, -1), places, padding_mode: GridSamplePaddingMode.Border, align_corners: false)
            .squeeze(1);
    }

    /// <summary>Noise with a sigma near 1, and features of up to four sizes, from so many pixels upwards.</summary>
    public Tensor Texture(double pixels)
    {
        double rise = random.LogUniform(0.4, 1.3);
        double[] weights = [.. Enumerable.Range(0, random.Next(1, 5)).Select(octave => Math.Pow(rise, octave))];
        return weights.Select((weight, octave) => Smooth(pixels * Math.Pow(2.1, octave)) * weight).Aggregate((a, b) => a + b)
            / Math.Sqrt(weights.Sum(weight => weight * weight));
    }

    /// <summary>
    /// About the depth in pixels inside <c>|u / a|^p + |v / b|^p = 1</c>: an ellipse for p = 2, a box for large p.
    /// </summary>
    public Tensor Depth(double x, double y, double a, double b, double degrees, double power = 2)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        (Tensor dx, Tensor dy) = (X - x, Y - y);
        (Tensor u, Tensor v) = ((dx * (cos / a) + dy * (sin / a)).abs_(), (dy * (cos / b) - dx * (sin / b)).abs_());
        Tensor radius = double.IsInfinity(power) ? maximum(u, v) : u.pow_(power).add_(v.pow_(power)).pow_(1 / power);
        return radius.neg_().add_(1).mul_(Math.Min(a, b) * Side / 2);
    }
}
