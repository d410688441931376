using System.Globalization;
using System.Text.RegularExpressions;
using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>What a cone beam gets, a stack of slices gets too, and the other way round.</summary>
public sealed class SameForEveryBeamTests : IDisposable
{
    private const double FarAway = 1e6;

    private readonly DisposeScope scope = NewDisposeScope();
    private readonly TempFolder folder = new();

    public void Dispose()
    {
        scope.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void A_scanners_roll_is_undone_in_a_stack_of_fans()
    {
        var rolled = new ConeBeam(Angles.Even(90, 0, 4), new FlatPanel(64, 56, rollDegrees: 3), 1e4, 1e4 + 1);
        Tensor readings = 6e4 * exp(-0.03 * Balls.Detailed.Scan(rolled));
        for (int view = 0; view < 90; view++)
            ArrayFile.Write(folder[$"balls_{view + 1:D4}.tif"], readings.select(1, view));
        File.WriteAllLines(folder["balls.xtekct"],
        [
            "[XTekCT]", "Name=balls", "InputSeparator=_", "SrcToObject=10000", "SrcToDetector=10001", "DetectorPixelSizeX=1",
            "DetectorPixelSizeY=1", "DetectorPixelsX=64", "DetectorPixelsY=56", "Projections=90", "InitialAngle=0",
            "AngularStep=-4", "WhiteLevel=60000", "ObjectRoll=3",
        ]);

        using var scan = Scan.Open(folder["balls.xtekct"], new() { Beam = BeamKind.Fan });

        Assert.Null(scan.Geometry);
        Assert.Equal(3, scan.RollDegrees, 0.5);
        Check.Close(0.03 * Balls.Detailed.Scan(rolled.With(detector: new FlatPanel(64, 56))), scan.Read(0, 56), 0.04);
    }

    [Fact]
    public void A_saved_geometry_keeps_a_stacks_fitted_roll()
    {
        var rolled = new ConeBeam(Angles.Even(90, 0, 4), new FlatPanel(64, 56, center: 32.7, rollDegrees: 3), FarAway, FarAway);
        ArrayFile.Write(folder["scan.npy"], Balls.Detailed.Scan(rolled));
        using var fitted = Scan.Open(folder["scan.npy"], new() { ArcDegrees = 360, RollDegrees = Estimable.Auto });

        fitted.SaveGeometry(folder["saved.json"]);
        using var saved = Scan.Open(folder["scan.npy"], new() { GeometryPath = folder["saved.json"] });

        Assert.Equal(3, saved.RollDegrees, 0.3);
        Check.Close(fitted.Read(0, 56), saved.Read(0, 56), 1e-5);
    }

    [Theory, InlineData(false), InlineData(true)]
    public void A_faint_ball_keeps_its_contrast_in_a_volume(bool isCone)
    {
        double distance = isCone ? 200 : FarAway;
        var cone = new ConeBeam(Angles.Even(120, 0, 3), new FlatPanel(96, 24), distance, distance);
        Ball[] body = [new(0, 0, 0, 40, Stretch: 1e3)], faint = [new(15, 9, 0, 7, 0.01)];
        ScanOptions options = isCone
            ? new() { Beam = BeamKind.Cone, SourceToAxis = distance, SourceToDetector = distance }
            : new() { ArcDegrees = 360, AsVolume = true };
        Tensor plain = body.Scan(cone) + 0.4 * Check.Normal(1, 24, 120, 96);

        Tensor shown = Reconstruct(plain + faint.Scan(cone)) - Reconstruct(plain);

        Assert.InRange((shown[faint.Draw(cone.Volume) > 0.0099].mean() / 0.01).ToSingle(), 0.8, 1.1);

        Tensor Reconstruct(Tensor data)
        {
            ArrayFile.Write(folder["scan.npy"], data);
            using var scan = Scan.Open(folder["scan.npy"], options with { Center = 47.5, RollDegrees = 0 });
            return new ReconstructionJob().ToTensor(scan);
        }
    }

    [Theory, InlineData("fbp"), InlineData("tv"), InlineData("learned")]
    public void The_public_cone_reconstructors_guard_against_a_wide_negative_object_as_a_job_does(string name)
    {
        var cone = new ConeBeam(Angles.Even(30, 0, 12), new FlatPanel(44, 16, 2), 150, 300);
        Tensor data = new Ball[] { new(0, 0, 0, 27, Value: -1, Stretch: 40) }.Scan(cone);
        ArrayFile.Write(folder["scan.npy"], data);
        GeometryFile.Write(folder["scan.json"], cone);
        using var scan =
            Scan.Open(folder["scan.npy"], new() { Kind = DataKind.LineIntegrals, Ignore = Flaws.Outliers | Flaws.Drift });
        using Model general = ModelFile.Bundled("general");
        (IReconstructor own, Method method) = name switch
        {
            "fbp" => ((IReconstructor)new FdkReconstructor(cone), (Method)new FbpMethod { Filter = FbpFilter.RamLak }),
            "tv" => (new ConeTvReconstructor(cone, new() { Iterations = 40 }), new TvMethod { Iterations = 40 }),
            _ => (new ConeLearnedReconstructor(general, cone), new LearnedMethod()),
        };
        var field = new DiskMask(cone.Volume.Slice, 21);

        Tensor volume = field.Apply(own.Reconstruct(scan.Read(0, 16)));

        Assert.InRange(volume[8].min().ToSingle(), -1.4, -0.8);
        Check.Close(field.Apply(new ReconstructionJob { Method = method }.ToTensor(scan)), volume, 0.02);
    }

    [Fact]
    public void The_main_picture_of_a_cones_report_is_a_slice_of_the_result()
    {
        var cone = new ConeBeam(Angles.Even(30, 0, 12), new FlatPanel(44, 48, 2), 80, 160);
        ArrayFile.Write(folder["scan.npy"], Balls.Detailed.Scan(cone));
        GeometryFile.Write(folder["scan.json"], cone);

        // The slices lie far above the plane of the source, which shows other balls.
        new ReconstructionJob { ReportPath = folder["report.html"] }.Run(
            folder["scan.npy"], new() { Slices = 33..40 }, folder["v.npy"]);

        Match first = Regex.Match(File.ReadAllText(folder["report.html"]), "data-most=\"([^\"]+)\"[^>]+>Result");
        Assert.Equal(
            ArrayFile.Read(folder["v.npy"])[3].max().ToSingle(),
            float.Parse(first.Groups[1].Value, CultureInfo.InvariantCulture));
    }
}
