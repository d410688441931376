using System.Numerics;
using System.Runtime.InteropServices;
using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Closed-form scans along other paths than a circle, from files to volumes.</summary>
public sealed class OrbitJobTests : IDisposable
{
    private static readonly ScanOptions Cone =
        new() { Beam = BeamKind.Cone, SourceToAxis = 80, SourceToDetector = 160, Spacing = 2 };

    private readonly DisposeScope scope = NewDisposeScope();
    private readonly TempFolder folder = new();
    private readonly List<Finding> findings = [];

    private JobContext Context => new() { OnFinding = findings.Add };

    public void Dispose()
    {
        scope.Dispose();
        folder.Dispose();
    }

    [Theory]
    [InlineData("helical", 0.2, 0.14)]
    [InlineData("curved", 0.2, 0.14)]
    [InlineData("oblong", 0.2, 0.14)]
    [InlineData("laminographic", 0.6, 0.4)]
    [InlineData("parallel laminographic", 0.6, 0.4)]
    public void A_few_options_pose_the_scan_and_both_solvers_beat_FBP(string kind, double fbpError, double solverError)
    {
        ScanOptions options = SaveScan(kind);

        double fbp = Error(new FbpMethod(), options);

        Assert.InRange(fbp, 0, fbpError);
        Assert.InRange(Error(new LearnedMethod(), options), 0, Math.Min(fbp, solverError));
        Assert.InRange(Error(new TvMethod { Iterations = 40 }, options), 0, Math.Min(fbp, solverError));
    }

    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public void Views_from_all_sides_are_solved_from_their_vectors(int seed)
    {
        var orbit = RandomOrbit.Draw(seed, views: 60, new VolumeGrid(44, 44, 44), pixels: 44);
        ArrayFile.Write(folder["scan.npy"], Noisy(Balls.Detailed.Scan(orbit)));
        File.WriteAllLines(
            folder["vectors.txt"], orbit.Vectors.Select(view => string.Join(' ', view.Select(number => $"{number:R}"))));
        var options = new ScanOptions
        {
            VectorsPath = folder["vectors.txt"],
            Beam = orbit.IsParallel ? BeamKind.Parallel : null,
            Detector = orbit.IsCurved ? DetectorShape.Curved : null,
        };

        Assert.InRange(Error(new LearnedMethod(), options), 0, 0.14);
        Assert.InRange(Error(new TvMethod { Iterations = 40 }, options), 0, 0.14);
        Assert.Contains("take any views", Assert.Throws<ArgumentException>(() => Error(new FbpMethod(), options)).Message);
    }

    [Theory]
    [InlineData("fbp", 1e-4)]
    [InlineData("learned", 0.02)]
    [InlineData("tv", 0.02)]
    public void A_helix_in_slabs_is_stopped_and_resumed_and_equals_the_whole(string name, double tolerance)
    {
        using var scan = Scan.Open(folder["scan.npy"], SaveScan("long helical"));
        var job = new ReconstructionJob
        {
            Method = name == "fbp" ? new FbpMethod() : name == "tv" ? new TvMethod { Iterations = 10 } : new LearnedMethod(),
        };
        Tensor whole = job.ToTensor(scan);

        // The least memory that will do, to within a megabyte. The run is stopped in its second slab.
        using var stop = new CancellationTokenSource();
        JobContext stopping = Context with { Cancellation = stop.Token, Progress = new StopAt("slab 2", stop) };
        job = Enumerable.Range(300, 900).Select(megabytes => job with { MaxMemory = megabytes * 1_000_000L }).First(tight =>
            Record.Exception(() => tight.Write(scan, folder["volume.npy"], stopping)) is OperationCanceledException);
        (job with { Resume = true, MaxMemory = job.MaxMemory + 4_000_000 }).Write(scan, folder["volume.npy"], Context);

        Check.Close(whole, ArrayFile.Read(folder["volume.npy"]), tolerance);
        Assert.Contains(findings, finding => finding.Topic == "Resumed");
    }

    [Theory]
    [InlineData(6.5, 21.5)] // An offset detector.
    [InlineData(21.5, 34.5)] // An object that lies below the source.
    public void The_default_volume_holds_all_that_the_scan_covers(double center, double centerRow)
    {
        Ball[] balls = [.. Balls.Detailed.Select(ball => ball with { Z = ball.Z + 21.5 - centerRow })];
        var cone =
            new ConeBeam(Angles.Even(90, 0, 4), new FlatPanel(center < 10 ? 28 : 44, 44, 2, center, 2, centerRow), 200, 400);
        ArrayFile.Write(folder["scan.npy"], balls.Scan(cone));
        ScanOptions options = Cone with { SourceToAxis = 200, SourceToDetector = 400, Center = center, CenterRow = centerRow };
        using var scan = Scan.Open(folder["scan.npy"], options);

        Tensor volume = new ReconstructionJob().ToTensor(scan);

        Check.Close(balls.Draw(scan.Geometry.Volume), volume, 0.12);
        Assert.Equal(1, volume.sum().ToSingle() / Balls.Detailed.Draw(new VolumeGrid(60, 60, 60)).sum().ToSingle(), 0.02);
    }

    [Fact]
    public void A_volume_that_lies_off_the_axis_is_that_part_of_the_object()
    {
        var part = new VolumeGrid(12, 16, 18) { Offset = (6, 3, -2) };
        var cone = new ConeBeam(Angles.Even(60, 0, 6), new FlatPanel(48, 48, 2), 80, 160, part);
        ArrayFile.Write(folder["scan.npy"], Noisy(Balls.Detailed.Scan(cone)));
        GeometryFile.Write(folder["scan.json"], cone);

        Assert.All(
            new Method[] { new FbpMethod(), new LearnedMethod(), new TvMethod { Iterations = 40 } },
            method => Assert.InRange(Error(method, new()), 0, 0.12));
    }

    [ReferenceTheory]
    [InlineData("helical", 34)]
    [InlineData("curved-panel", 34)]
    [InlineData("oblong-cells", 34)]
    [InlineData("panel-slanted", 35)] // Without its vectors it has 33.6 dB.
    [InlineData("half-fan", 34)]
    [InlineData("source-level-stated", 34)]
    [InlineData("laminography", 29)] // A cone of directions is not measured. FBP has 20.6 dB.
    public void Outside_simulations_come_out_right(string name, double decibels)
    {
        ScanOptions stated = Cone with { SourceToAxis = 160, SourceToDetector = 320 };
        using var scan = Scan.Open(ReferenceData.PathOf($"situations/{name}/scan"), name switch
        {
            "helical" => stated with { HelicalPitch = -30 },
            "curved-panel" => stated with { SourceToAxis = 90, SourceToDetector = 180, Detector = DetectorShape.Curved },
            "oblong-cells" => stated with { RowSpacing = 4 },
            "panel-slanted" => new() { VectorsPath = SaveSlantedVectors() },
            "source-level-stated" => stated with { CenterRow = 45.5 },
            "laminography" => stated with { LaminographyAngleDegrees = 30 },
            _ => stated,
        });
        Tensor truth = ArrayFile.Read(ReferenceData.PathOf($"situations/{name}/truth.npz"));

        // The voxels of the truth within 24 of the middle plane, found by their coordinates.
        VolumeGrid grid = scan.Geometry.Volume;
        double lift = name == "source-level-stated" ? grid.Offset.Z : 0;
        Tensor across = (arange(80) - 39.5) / grid.PixelSize / ((grid.Columns - 1) / 2.0);
        Tensor along = (arange(48) - 23.5 + lift - grid.Offset.Z) / grid.SliceSpacing / ((grid.Slices - 1) / 2.0);
        Tensor places = stack([.. meshgrid([along, across, across], "ij").Reverse()], -1).unsqueeze(0);
        Tensor volume = new ReconstructionJob().ToTensor(scan).unsqueeze(0).unsqueeze(0);
        Tensor error = nn.functional.grid_sample(volume, places, align_corners: true)[0, 0] - truth[8..56];

        Tensor inside = new DiskMask(new ImageGrid(80, 80), 36).Apply(ones_like(error));
        Assert.InRange(10 * Math.Log10(0.08 * 0.08 / ((error.square() * inside).sum() / inside.sum()).ToSingle()), decibels, 50);
    }

    [ReferenceFact]
    public void An_outside_simulators_curved_fan_gives_its_own_image()
    {
        var options = new ScanOptions
        {
            Shape = "1000,900",
            Dtype = "float32",
            SourceToAxis = 550,
            SourceToDetector = 950,
            Reverse = true,
            Size = (512, 512),
            PixelSize = 400.0 / 512,
        };
        float[] pixels = [.. MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(ReferenceData.PathOf("curved/logo.image.raw")))];

        double curved = Correlation(options with { Detector = DetectorShape.Curved });

        // The rest is the other image's noise.
        Assert.InRange(curved, 0.99, 1);
        Assert.True(1 - Correlation(options) > 1.5 * (1 - curved));

        double Correlation(ScanOptions options)
        {
            using var scan = Scan.Open(ReferenceData.PathOf("curved/logo.raw"), options);
            Tensor[] pair = [new ReconstructionJob().ToTensor(scan).flatten(), Tensors.From(pixels, 512, 512).flip(0).flatten()];
            return corrcoef(stack(pair))[0, 1].ToSingle();
        }
    }

    private static Tensor Noisy(Tensor data) => data + 0.1 * Check.Normal(1, data.shape);

    /// <summary>The rays follow the manual's formulas, and the options say the same in a few numbers.</summary>
    private ScanOptions SaveScan(string kind)
    {
        (int views, int rows, ScanOptions options) = kind switch
        {
            "helical" => (120, 20, Cone with { HelicalPitch = 18, ArcDegrees = 1080 }),
            "long helical" => (150, 12, Cone with { HelicalPitch = -12, ArcDegrees = 2160, Center = 23.5 }),
            "curved" => (48, 52, Cone with { Detector = DetectorShape.Curved }),
            "oblong" => (48, 36, Cone with { RowSpacing = 3 }),
            "laminographic" => (48, 52, Cone with { LaminographyAngleDegrees = 25 }),
            _ => (48, 52, new() { Beam = BeamKind.Parallel, Spacing = 1, ArcDegrees = 360, LaminographyAngleDegrees = -25 }),
        };
        (double arc, bool parallel) = (options.ArcDegrees ?? 360, options.Beam == BeamKind.Parallel);
        (double rise, double run) = double.SinCosPi((options.LaminographyAngleDegrees ?? 0) / 180);
        (double width, double height) = (options.Spacing.Value, options.RowSpacing ?? options.Spacing.Value);
        double[][] vectors = [.. Enumerable.Range(0, views).Select(view =>
        {
            (double sin, double cos) = double.SinCosPi(arc * view / views / 180);
            double z = (options.HelicalPitch ?? 0) * (arc * view / views - arc / 2) / 360, back = parallel ? 1 : -80;
            return new[]
            {
                -back * run * sin, back * run * cos, z + back * rise, -80 * run * sin, 80 * run * cos, z + 80 * rise,
                width * cos, width * sin, 0, height * rise * sin, -height * rise * cos, height * run,
            };
        })];
        var orbit = new RandomOrbit(vectors, rows, 48, parallel, options.Detector == DetectorShape.Curved, null);
        ArrayFile.Write(folder["scan.npy"], Noisy(Balls.Detailed.Scan(orbit)));
        return options;
    }

    private string SaveSlantedVectors()
    {
        // The panel is turned by -3 degrees about x and then by 5 about z. The central ray meets it 1.3 columns past its middle.
        Matrix4x4 slant =
            Matrix4x4.CreateRotationX(float.DegreesToRadians(-3)) * Matrix4x4.CreateRotationZ(float.DegreesToRadians(5));
        (Vector3 along, Vector3 up) = (Vector3.Transform(2 * Vector3.UnitX, slant), Vector3.Transform(2 * Vector3.UnitZ, slant));
        Vector3[] first = [new(0, -160, 0), new Vector3(0, 160, 0) - 1.3f * along, along, up];
        File.WriteAllLines(
            folder["vectors.txt"],
            Enumerable.Range(0, 120).Select(view => string.Join(' ', first
                .Select(part => Vector3.Transform(part, Matrix4x4.CreateRotationZ(float.DegreesToRadians(3 * view))))
                .Select(part => $"{part.X:R} {part.Y:R} {part.Z:R}"))));
        return folder["vectors.txt"];
    }

    private double Error(Method method, ScanOptions options)
    {
        using var scan = Scan.Open(folder["scan.npy"], options);
        Tensor truth = Balls.Detailed.Draw(scan.Geometry.Volume);
        return Check.Norm(new ReconstructionJob { Method = method }.ToTensor(scan) - truth) / Check.Norm(truth);
    }
}
