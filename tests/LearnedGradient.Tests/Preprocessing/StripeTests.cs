namespace LearnedGradient.Tests;

public sealed class StripeTests
{
    private static readonly DiscScan Scan = new(Views: 180, Cells: 256) { Noise = 0.005 };

    [Fact]
    public void Dead_stuck_and_erratic_cells_are_replaced()
    {
        float[] truth = Scan.LineIntegrals();
        float[] faulty = [.. truth.Select((value, i) => (i % Scan.Cells) switch
        {
            20 or 90 => 9,
            110 or 111 or 112 => 0.7f,
            140 => value * 1.5f,
            160 or 161 => value + 0.3f,
            _ => value,
        })];
        float[] errors = [.. Clean(faulty, Scan).Zip(truth, (a, b) => Math.Abs(a - b))];
        Assert.InRange(new Sinogram(errors, Scan.Cells).MeanView().Max(), 0, 3 * Scan.Noise);
    }

    [Fact]
    public void Faint_stripes_are_mostly_removed()
    {
        var random = new Random(2);
        float[] offsets = [.. Enumerable.Range(0, Scan.Cells).Select(_ => 0.02f * (random.NextSingle() - 0.5f))];
        float[] truth = Scan.LineIntegrals(), striped = [.. truth.Select((value, i) => value + offsets[i % Scan.Cells])];

        // Rings come from the steps between cells, which the ramp filter amplifies. Broad swells cannot be told from the object.
        static float[] Steps(float[] values) => [.. values.Skip(1).Zip(values, (next, value) => next - value)];
        Assert.InRange(Distance(Steps(Clean(striped, Scan)), Steps(truth)) / Distance(Steps(striped), Steps(truth)), 0, 0.5);
    }

    [Theory]
    [InlineData("discs", 180, 0)]
    [InlineData("discs", 30, 0)]
    [InlineData("discs", 180, 0.02)]
    [InlineData("cylinder", 180, 0)]
    [InlineData("cylinder", 180, 0.02)]
    [InlineData("tube", 180, 0)]
    [InlineData("pin", 180, 0)]
    [InlineData("bead", 180, 0)]
    public void Clean_data_stay_nearly_unchanged(string shape, int views, double noise)
    {
        DiscScan scan = Scan with
        {
            Views = views,
            Noise = noise,
            Discs = shape switch
            {
                "cylinder" => [(0, 0, 0.6, 1)],
                "tube" => [(0, 0, 0.6, 2), (0, 0, 0.58, -2)],
                "pin" => [(0, 0, 0.03, 10)],
                "bead" => [(0.2, 0, 0.005, 100)],
                _ => Scan.Discs,
            },
        };
        float[] truth = scan.LineIntegrals();
        Assert.InRange(Distance(Clean(truth, scan), truth) / Distance(truth, new float[truth.Length]), 0, 0.005);
    }

    private static float[] Clean(float[] values, DiscScan scan) =>
        Preprocessing.RemoveStripes(Tensors.From(values, scan.Views, scan.Cells)).ToFloats();

    private static double Distance(float[] a, float[] b) => Math.Sqrt(a.Zip(b, (x, y) => Math.Pow(x - y, 2)).Sum());
}
