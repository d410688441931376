namespace LearnedGradient;

/// <summary>The raw material of procedural phantoms: smooth noise and soft edges on one grid.</summary>
internal sealed class RandomFields(ImageGrid grid, Random random)
{
    public int Side => Math.Min(grid.Rows, grid.Columns);

    /// <summary>x as <c>[1, column]</c>, from -1 to 1 across the shorter side.</summary>
    public Tensor X => (arange(grid.Columns, ScalarType.Float32).view(1, -1) - (grid.Columns - 1) / 2.0) * (2.0 / Side);

    /// <summary>y as <c>[row, 1]</c>.</summary>
    public Tensor Y => (arange(grid.Rows, ScalarType.Float32).view(-1, 1) - (grid.Rows - 1) / 2.0) * (-2.0 / Side);

    /// <summary>The share of each pixel that is inside a shape, from its depth inside in pixels.</summary>
    public static Tensor Inside(Tensor depth) => (depth + 0.5).clamp_(0, 1);

    /// <summary>A bicubic surface of a given size, through normal values on a lattice of knots.</summary>
    public static Tensor ThroughKnots(long[] knots, long[] size, Generator generator) => nn.functional.interpolate(
        randn([1, 1, .. knots], generator: generator), size, mode: InterpolationMode.Bicubic, align_corners: true)[0, 0];

    /// <summary>Noise with a sigma near 1 and features of about so many pixels.</summary>
    public Tensor Smooth(double pixels)
    {
        using Generator generator = random.NextGenerator();
        return ThroughKnots(
            [(long)(grid.Rows / pixels) + 2, (long)(grid.Columns / pixels) + 2], [grid.Rows, grid.Columns], generator);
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
