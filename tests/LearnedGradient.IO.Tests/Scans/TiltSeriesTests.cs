using Xunit.Abstractions;

namespace LearnedGradient.IO.Tests;

/// <summary>Electron counts of discs from -60 to 60 degrees, from exact integrals. The manual has the figures.</summary>
public sealed class TiltSeriesTests(ITestOutputHelper log) : ScanFixture
{
    private const int Cells = 128, Slices = 2, HalfThickness = 24, HalfScored = 32;
    private const double Contrast = 0.02, Film = 0.005, Electrons = 2000;

    private static readonly double[] Tilts = [.. Enumerable.Range(0, 61).Select(view => 2.0 * view - 60)];

    [Theory]
    [InlineData(40, 0)]
    [InlineData(400, Film)]
    public void The_learned_method_fills_the_missing_wedge_also_in_a_slab_that_is_wider_than_the_field(int halfWidth, double film)
    {
        var random = new Random(1);
        Disc[][] discs = [.. Enumerable.Range(0, Slices).Select(_ => Discs(halfWidth, random))];
        Volumes.Write(new(Folder["series.mrc"], new(Tilts.Length, Slices, Cells, IsStack: true)), (_, view) =>
            [.. discs.SelectMany(slice => Counts(slice, Tilts[view], film, random))]);
        File.WriteAllLines(Folder["series.tlt"], Tilts.Select(tilt => $"{tilt}"));

        double Score(Method method)
        {
            new ReconstructionJob { Method = method }.Run(Folder["series.mrc"], new(), Folder["tomogram.mrc"]);
            return Psnr(ArrayFile.Read(Folder["tomogram.mrc"]).ToFloats(), discs);
        }

        (double fbp, double tv, double learned) = (Score(new FbpMethod()), Score(new TvMethod()), Score(new LearnedMethod()));
        log.WriteLine($"Half width {halfWidth}: FBP {fbp:F1}, TV {tv:F1}, learned {learned:F1} dB");
        Assert.True(fbp > 10 && learned > fbp + 6, $"FBP has {fbp:F1} dB, and the learned method {learned:F1}.");
    }

    private static Disc[] Discs(int halfWidth, Random random) => [.. Enumerable.Range(0, 3 * halfWidth / 10).Select(_ =>
    {
        double radius = random.Uniform(2, 6);
        double room = HalfThickness - radius;
        return new Disc(random.Uniform(-halfWidth, halfWidth), random.Uniform(-room, room), radius);
    })];

    private static IEnumerable<float> Counts(Disc[] discs, double tilt, double film, Random random)
    {
        (double sin, double cos) = double.SinCosPi(tilt / 180);
        foreach (int cell in Enumerable.Range(0, Cells))
        {
            double Chord(Disc disc) =>
                2 * Math.Sqrt(Math.Max(0, disc.Radius * disc.Radius - Math.Pow(At(cell) - disc.X * cos - disc.Y * sin, 2)));
            double mean = Electrons * Math.Exp(-Contrast * discs.Sum(Chord) - film * 2 * HalfThickness / cos);

            // With hundreds of electrons, Poisson's law is Gauss's.
            double gauss = Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * double.CosPi(2 * random.NextDouble());
            yield return (float)Math.Round(mean + Math.Sqrt(mean) * gauss);
        }
    }

    /// <summary>In the middle of the slab. The mean error is left out, as no view sees the film's faces edge on.</summary>
    private static double Psnr(float[] volume, Disc[][] discs)
    {
        double[] errors =
        [
            .. from slice in Enumerable.Range(0, Slices)
               from row in Enumerable.Range(Cells / 2 - HalfThickness, 2 * HalfThickness)
               from column in Enumerable.Range(Cells / 2 - HalfScored, 2 * HalfScored)
               let truth = Contrast * discs[slice].Sum(disc => disc.Covers(At(column), -At(row)))
               select volume[(slice * Cells + row) * Cells + column] - truth,
        ];
        double mean = errors.Average();
        return 10 * Math.Log10(Contrast * Contrast / errors.Average(error => (error - mean) * (error - mean)));
    }

    private static double At(int index) => index - (Cells - 1) / 2.0;

    private sealed record Disc(double X, double Y, double Radius)
    {
        public double Covers(double x, double y) => Math.Clamp(Radius + 0.5 - double.Hypot(x - X, y - Y), 0, 1);
    }
}
