using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The check of a volume's consistency, and the estimates that it vouches for.</summary>
public class ConeVerdictTests : FlawTest
{
    private static readonly ScanOptions Stated =
        new() { Beam = BeamKind.Cone, SourceToAxis = 90, SourceToDetector = 180, Spacing = 2 };

    [Theory]
    [InlineData("none", "^$")]
    [InlineData("row", @"central row.*Try ScanOptions.CenterRow = (2[6-8])\b")]
    [InlineData("roll", @"roll.* about (2\.[6-9]|3|3\.[0-4]),")]
    [InlineData("sinking", "motion of the object")]
    public void A_fault_along_the_axis_is_named(string fault, string expected)
    {
        ConeBeam cone = Cone(centerRow: fault == "row" ? 27 : 19.5, roll: fault == "roll" ? 3 : 0);
        Ball[] balls = Rounded(seed: 1, z: fault == "row" ? -7.5 : 0);
        Tensor data = balls.Scan(cone);
        if (fault == "sinking")
            data = where(arange(60).ge(25).view(-1, 1), Rounded(seed: 1, z: -1.5).Scan(cone), data);

        IEnumerable<string> warnings =
            Open(Noisy(data, 1), Stated with { RollDegrees = 0 }).Check(CancellationToken.None).Warnings;
        Assert.Matches(expected, string.Concat(warnings));
    }

    [Fact]
    public void A_short_scan_of_unstated_arc_keeps_its_direction_and_calls_nothing_found()
    {
        Scan scan = Open(Noisy(Rounded(seed: 2).Scan(Cone().With(Angles.Even(60, 0, 3.6))), 2), Stated);

        Assert.True(scan.Acquisition.Geometry.Angles[1] > 0);
        Assert.Empty(scan.Warnings);
        Assert.DoesNotContain(scan.Findings, finding => finding.Value is Estimate);
        Assert.Matches("ScanOptions.ArcDegrees = 21[4-8]", Assert.Single(scan.Check(CancellationToken.None).Warnings));
    }

    [Fact]
    public void Stated_tolerances_cover_the_truth()
    {
        const int Scans = 16;
        (int centers, int rolls, int rollsStated) = (0, 0, 0);
        for (int seed = 0; seed < Scans; seed++)
        {
            var random = new Random(seed);
            (double center, double roll) = (random.Uniform(22, 25), seed % 4 == 0 ? 0 : random.Uniform(-4, 4));
            Ball[] balls = Rounded(seed, stretch: seed % 2 == 0 ? 1 : 1.3, value: seed % 3 == 0 ? 1 : 0.3);
            Scan scan = Open(Noisy(balls.Scan(Cone(center, roll: roll)), seed), Stated);
            double? Tolerance(string topic) =>
                ((Estimate)scan.Findings.Single(finding => finding.Topic == topic).Value)?.Tolerance;

            centers += Math.Abs(scan.Cone.Detector.Center - center) <= Tolerance("Center") ? 1 : 0;
            rolls += Math.Abs(scan.RollDegrees - roll) <= Tolerance("Roll") ? 1 : 0;
            rollsStated += Tolerance("Roll") is null ? 0 : 1;
        }

        // A tolerance is two standard errors, which one in twenty exceeds.
        Assert.InRange(centers, Scans - 1, Scans);
        Assert.InRange(rolls, Math.Max(Scans / 2, rollsStated - 1), Scans);
    }

    [Theory]
    [InlineData("fringes")]
    [InlineData("metal")]
    [InlineData("motion")]
    public void No_roll_is_made_up_for_another_fault(string fault)
    {
        foreach (int seed in new[] { 1, 2 })
        {
            Tensor data = Rounded(seed).Scan(Cone()) / 20;
            data = fault switch
            {
                "fringes" => data + 3 * (data - GaussianBlur.Blur(data.transpose(0, 1), 1).transpose(0, 1)),
                "metal" => (data + new Ball[] { new(6, 2, 3, 2, 4), new(-5, -4, -2, 2, 4) }.Scan(Cone())).clamp_max(6),
                _ => where(arange(60).ge(30).view(-1, 1), Rounded(seed, z: 1.5).Scan(Cone()) / 20, data),
            };
            Assert.Equal(0, Open(Noisy(data, seed), Stated with { ArcDegrees = 360 }).RollDegrees, 0.5);
        }
    }

    private static ConeBeam Cone(double center = 23.5, double centerRow = 19.5, double roll = 0) =>
        new(Angles.Even(60, 0, 6), new FlatPanel(48, 40, 2, center, 2, centerRow, roll), 90, 180);

    /// <summary>A ball, whose outline shows no roll, with some details inside.</summary>
    private static Ball[] Rounded(int seed, double z = 0, double stretch = 1, double value = 0.3)
    {
        var random = new Random(seed);
        return
        [
            new(1, -1, z, 15, value, stretch),
            .. Enumerable.Range(0, 8).Select(_ => new Ball(
                random.Uniform(-8, 8), random.Uniform(-8, 8), z + random.Uniform(-8, 8), random.Uniform(2, 4),
                    random.Uniform(-0.5, 1))),
        ];
    }

    private static Tensor Noisy(Tensor data, int seed) =>
        (data + 0.003 * data.max() * Check.Normal(seed, data.shape)).contiguous();
}
