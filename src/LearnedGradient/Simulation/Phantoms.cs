namespace LearnedGradient;

/// <summary>Synthetic images <c>[row, column]</c>, stretched to fill the grid.</summary>
public static class Phantoms
{
    private static readonly Ellipse[] SheppLoganEllipses =
    [
        new(1.0, 0.69, 0.92, 0, 0, 0),
        new(-0.8, 0.6624, 0.874, 0, -0.0184, 0),
        new(-0.2, 0.11, 0.31, 0.22, 0, -18),
        new(-0.2, 0.16, 0.41, -0.22, 0, 18),
        new(0.1, 0.21, 0.25, 0, 0.35, 0),
        new(0.1, 0.046, 0.046, 0, 0.1, 0),
        new(0.1, 0.046, 0.046, 0, -0.1, 0),
        new(0.1, 0.046, 0.023, -0.08, -0.605, 0),
        new(0.1, 0.023, 0.023, 0, -0.606, 0),
        new(0.1, 0.023, 0.046, 0.06, -0.605, 0),
    ];

    /// <summary>The modified Shepp-Logan phantom, with values from 0 to 1.</summary>
    public static Tensor SheppLogan(ImageGrid grid) => Sum(grid, SheppLoganEllipses);

    /// <summary>The paper's training images: the sum of about 100 random ellipses.</summary>
    public static Tensor RandomEllipses(ImageGrid grid, Random random) =>
        RandomEllipses(grid, random, count: random.Poisson(100), meanHalfAxis: 0.2);

    /// <summary>
    /// The paper's ellipses, with their number and size drawn anew for each image. A hundred always blur into one faint
    /// texture, from which a network learns little about edges that stand well above the noise.
    /// </summary>
    internal static Tensor VariedEllipses(ImageGrid grid, Random random) =>
        RandomEllipses(grid, random, count: (int)random.LogUniform(5, 200), meanHalfAxis: random.LogUniform(0.1, 0.4));

    /// <summary>Objects of every kind that the library can draw.</summary>
    internal static Tensor Assorted(ImageGrid grid, Random random) => Tensors.Scoped(() => random.NextDouble() switch
    {
        < 0.17 => ManufacturedPhantom.Grains(grid, random),
        < 0.43 => ManufacturedPhantom.Casing(grid, random),
        < 0.6 => MachinedPhantom.Draw(grid, random),
        _ => ObjectPhantom.Draw(grid, random),
    });

    private static Tensor RandomEllipses(ImageGrid grid, Random random, int count, double meanHalfAxis) =>
        Sum(grid, Enumerable.Range(0, count).Select(_ => new Ellipse(
            Value: (random.NextDouble() - 0.3) * random.Exponential(0.3),
            HalfWidth: random.Exponential(meanHalfAxis),
            HalfHeight: random.Exponential(meanHalfAxis),
            X: random.Uniform(-0.5, 0.5),
            Y: random.Uniform(-0.5, 0.5),
            Angle: random.Uniform(0, 360))));

    internal static Tensor Sum(ImageGrid grid, IEnumerable<Ellipse> ellipses)
    {
        Tensor image = zeros([grid.Rows, grid.Columns], ScalarType.Float32);
        foreach (Ellipse ellipse in ellipses)
            ellipse.AddTo(image.AsSpan(), grid.Rows, grid.Columns);
        return image;
    }
}
