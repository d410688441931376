using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>What the check of a slice's consistency says of closed-form scans with one fault each.</summary>
public class VerdictTests : FlawTest
{
    public static TheoryData<string, bool, string> Faults => new()
    {
        { "center", false, @"wrong rotation center.* about 49\.[6-8]," },
        { "center", true, @"wrong rotation center.* about 49\.[6-8]," },
        { "direction", true, "direction of rotation.*Try ScanOptions.Reverse" },
        { "short scan", true, "wrong arc.*Try ScanOptions.ArcDegrees = 2(1[7-9]|2[0-3])" },
        { "limited arc", false, "wrong arc.* 1[25]0 degrees or less" },
        { "distances", true, "wrong SOD, SDD.* about (4[6-9]0|500) " },
        { "fan", true, "fan or cone beam that is taken as parallel" },
        { "hardening", false, "beam hardening.*Try ScanOptions.BeamHardening = Auto" },
        { "scatter", true, "scatter" },
        { "stripes", true, "cause is stripes" },
        { "jitter", false, "jitter.*Try ScanOptions.Align" },
        { "motion", true, "motion of the object" },
        { "metal", true, "cause is metal" },
        { "shuffled", true, "cause is unknown" },
        { "growing", true, "cause is unknown" },
    };

    [Theory]
    [MemberData(nameof(Faults))]
    public void A_fault_is_named_by_its_own_cause(string fault, bool fan, string expected)
    {
        (Tensor data, ScanOptions options) = Spoilt(fault, Scanner(fan, seed: 1));
        Assert.Matches(expected, Assert.Single(Checked(Open(data, options)).Warnings));
    }

    [Theory]
    [InlineData(120, 96, 180, false)]
    [InlineData(200, 150, 360, true)]
    [InlineData(30, 128, 180, false)]
    [InlineData(110, 64, 220, true)]
    [InlineData(90, 96, 90, false)]
    public void Sound_scans_are_good_with_any_noise_and_in_any_unit(int views, int cells, double arc, bool fan)
    {
        foreach ((int seed, double noise, double unit) in new[] { (1, 0, 1e-6), (2, 0.004, 1), (3, 0.1, 1e6) })
        {
            DiscScan discs = Discs(views, cells, fan) with { Arc = arc, Noise = noise, Discs = RandomDiscs(seed) };
            ScanOptions options = Known(discs) with { ArcDegrees = arc, Center = discs.Center };
            Assert.Equal(FitGrade.Good, Checked(Open(unit * Data(discs), options)).Fit.Grade);
        }
    }

    [Fact]
    public void A_curved_detector_that_is_taken_as_flat_is_named()
    {
        // The ray at γ in view t is the parallel ray of view t - γ that passes R sin γ from the axis.
        static float Ray(double t, double gamma) => (float)RandomDiscs(1).Sum(disc => 2 * disc.Value * Math.Sqrt(Math.Max(
            0,
            Math.Pow(disc.Radius, 2)
                - Math.Pow(1.6 * Math.Sin(gamma) - disc.X * Math.Cos(t - gamma) - disc.Y * Math.Sin(t - gamma), 2))));
        Tensor data =
            Tensors.From(Sinogram.Of(120, 96, (view, cell) => Ray(view * Math.Tau / 120, (cell - 47.5) / 80)).Values, 120, 96);
        var options = new ScanOptions { SourceToAxis = 40, SourceToDetector = 80, Size = (16, 16) };

        Assert.Contains("ScanOptions.Detector = Curved", Assert.Single(Checked(Open(data, options)).Warnings));
        Assert.Empty(Checked(Open(data, options with { Detector = DetectorShape.Curved })).Warnings);
    }

    [Fact]
    public void The_grade_follows_the_size_of_the_fault()
    {
        DiscScan discs = Scanner(fan: true, seed: 1);
        FitGrade Off(double cells) => Checked(Open(Data(discs), Known(discs) with { Center = discs.Center + cells })).Fit.Grade;
        Assert.Equal([FitGrade.Good, FitGrade.Poor, FitGrade.Bad], [Off(0), Off(0.5), Off(3)]);
    }

    [Fact]
    public void A_center_that_is_far_off_on_half_a_turn_is_named()
    {
        var discs = new DiscScan(48, 48) { Discs = [(0.3, 0.15, 0.16, 1), (-0.25, 0.3, 0.13, 0.6), (-0.1, -0.35, 0.13, 0.8)] };
        ConsistencyCheck check = Checked(Open(Data(discs), Known(discs) with { Center = discs.Center + 6 }));
        Assert.Contains("rotation center", Assert.Single(check.Warnings));
    }

    [Fact]
    public void Inspection_and_FBP_warn_alike_and_no_given_option_is_advised()
    {
        (Tensor data, ScanOptions options) = Spoilt("hardening", Scanner(fan: false, seed: 1));
        Scan scan = Open(data, options with { BeamHardening = 0.01 });
        List<string> warnings = [];
        new InspectionJob().Run(scan.Path, scan.Options, new() { OnWarning = warnings.Add });
        Reconstruct(scan, new FbpMethod());

        Assert.Contains("beam hardening", Assert.Single(warnings));
        Assert.Contains(warnings[0], Told);
        Assert.DoesNotContain("ScanOptions.BeamHardening", warnings[0]);
    }

    [Fact]
    public void A_center_that_was_estimated_under_a_wrong_geometry_is_not_called_found()
    {
        DiscScan discs = Scanner(fan: true, seed: 1);
        Scan scan = Open(Data(discs), new());
        List<Finding> findings = [];
        new InspectionJob().Run(scan.Path, null, new() { OnFinding = findings.Add });

        Assert.Equal(360, scan.Acquisition.Geometry.Angles[1] * discs.Views, 1e-6);
        Assert.True(findings.Single(finding => finding.Topic == "Center").IsAssumed);
    }

    [ReferenceTheory]
    [InlineData("large/coffee")]
    [InlineData("measured/neutron.tif")]
    [InlineData("measured/rock.nxs")]
    [InlineData("measured/metal-rods.mat")]
    [InlineData("measured/xradia.npy")]
    public void No_sound_measured_scan_gets_the_worst_grade(string name)
    {
        using var scan = Scan.Open(ReferenceData.PathOf(name));
        Assert.NotEqual(FitGrade.Bad, Checked(scan).Fit.Grade);
    }

    private static ConsistencyCheck Checked(Scan scan) => scan.Check(CancellationToken.None);

    private static DiscScan Scanner(bool fan, int seed) => Discs(120, 96, fan) with { Discs = RandomDiscs(seed) };

    /// <summary>Two bodies side by side, with some details in each.</summary>
    private static (double X, double Y, double Radius, double Value)[] RandomDiscs(int seed)
    {
        var random = new Random(seed);
        return
        [
            .. from side in new[] { -1, 1 }
               let x = side * random.Uniform(0.3, 0.4)
               let y = random.Uniform(-0.2, 0.2)
               from index in Enumerable.Range(0, 4)
               select index == 0
                   ? (x, y, random.Uniform(0.28, 0.35), 1.0)
                   : (x + random.Uniform(-0.15, 0.15), y + random.Uniform(-0.15, 0.15), random.Uniform(0.04, 0.1),
                       random.Uniform(-0.3, 1)),
        ];
    }

    private static (Tensor Data, ScanOptions Options) Spoilt(string fault, DiscScan discs)
    {
        (Tensor data, ScanOptions known) = (Data(discs), Known(discs));
        Tensor cells = arange(discs.Cells, ScalarType.Float32), isLate = arange(discs.Views).ge(discs.Views / 3).view(-1, 1);
        return fault switch
        {
            "center" => (data, known with { Center = discs.Center + 2 }),
            "direction" => (data.flip(0), known),
            "short scan" => (Data(discs with { Arc = 220 }), known),
            "limited arc" => (Data(discs with { Arc = 120 }), known),
            "distances" =>
                (data, known with { SourceToAxis = known.SourceToAxis / 2, SourceToDetector = known.SourceToDetector / 2 }),
            "fan" => (data, new()),
            "hardening" => (log1p(2 * data.relu()) / 2, known),
            "scatter" => (-log(0.9 * exp(-3 * data) + 0.1), known),
            "stripes" => (data + 0.04 * Check.Normal(0, 1, discs.Cells), known with { Stripes = StripeTreatment.Keep }),
            "jitter" => (ViewResampling.At(data, cells + Check.Normal(0, discs.Views, 1)), known),
            "motion" => (Changed([.. discs.Discs.Select(disc => disc with { X = disc.X + 0.05 })]), known),
            "metal" => (
                Data(discs with { Discs = [.. discs.Discs, (0.3, 0, 0.05, 400), (-0.3, 0.1, 0.05, 400)] })
                    .minimum(7 + Check.Normal(0, discs.Views, discs.Cells)),
                known with { Ignore = Flaws.Outliers }),
            "shuffled" => (data.index_select(0, arange(discs.Views) * 7 % discs.Views), known),
            _ => (Changed([.. discs.Discs, (0, 0.55, 0.2, 2)]), known),
        };

        Tensor Changed((double, double, double, double)[] later) => where(isLate, Data(discs with { Discs = later }), data);
    }
}
