namespace LearnedGradient.Cuda.Tests;

/// <summary>Tiny scans and seeded data for them.</summary>
internal static class Scans
{
    public static ScanGeometry Fan { get; } =
        new FanBeam(Angles.Even(6, 10, 60), new Detector(14, 1.5, 6.2), 20, 35, new ImageGrid(8, 9));

    /// <summary>Both beams, with cells finer and coarser than pixels, off-centre detectors and sources close by.</summary>
    public static IEnumerable<ScanGeometry> Random(int count) => Enumerable.Range(0, count).Select<int, ScanGeometry>(seed =>
    {
        var random = new Random(seed);
        var image = new ImageGrid(random.Next(1, 20), random.Next(1, 20), random.LogUniform(0.01, 100));
        var angles = Angles.FromDegrees(Enumerable.Range(0, random.Next(1, 8))
            .Select(_ => random.Chance(0.3) ? 45 * random.Next(8) : random.Uniform(-400, 400)));
        int cells = random.Next(1, 30);
        (double spacing, double center) = (image.PixelSize * random.LogUniform(0.3, 3), random.Uniform(0, cells - 1));
        (double toAxis, double zoom) = (image.Radius * random.LogUniform(1.1, 5), random.Uniform(1, 3));
        return seed % 2 == 0
            ? new ParallelBeam(angles, new Detector(cells, spacing, center), image)
            : new FanBeam(angles, new Detector(cells, spacing * zoom, center), toAxis, toAxis * zoom, image);
    });

    public static Tensor Images(this ScanGeometry geometry, params long[] batch) =>
        Values(1, [.. batch, geometry.Image.Rows, geometry.Image.Columns]);

    public static Tensor Sinograms(this ScanGeometry geometry, params long[] batch) =>
        Values(2, [.. batch, geometry.Angles.Count, geometry.Detector.Count]);

    public static IEnumerable<Projector> Projectors(this ScanGeometry geometry) =>
        Enum.GetValues<Discretization>().Select(discretization => new Projector(geometry, discretization));

    private static Tensor Values(ulong seed, long[] shape)
    {
        using var generator = new Generator(seed);
        return rand(shape, generator: generator);
    }
}
