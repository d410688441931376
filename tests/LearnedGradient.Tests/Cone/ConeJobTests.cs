using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Closed-form scans of balls, from files to volumes.</summary>
public sealed class ConeJobTests : IDisposable
{
    private static readonly ConeBeam Small = new(Angles.Even(30, 0, 12), new FlatPanel(44, 48, 2), 150, 300);

    private readonly DisposeScope scope = NewDisposeScope();
    private readonly TempFolder folder = new();
    private readonly List<Finding> findings = [];

    private JobContext Context => new() { OnFinding = findings.Add };

    public void Dispose()
    {
        scope.Dispose();
        folder.Dispose();
    }

    [Fact]
    public void Raw_projections_that_lie_on_their_side_need_only_the_distances()
    {
        var cone = new ConeBeam(Angles.Even(90, 0, -4), new FlatPanel(64, 56, 1.6, center: 33.3, rollDegrees: 2), 70, 140);
        using var generator = new Generator(1);

        // The gain differs between rows, the source flickers, and the shutter darkens a corner.
        Tensor beam =
            5e4 * (1 + 0.05 * randn([56, 1, 1], generator: generator)) * (1 + 0.03 * randn([1, 90, 1], generator: generator));
        Tensor readings = beam * exp(-0.03 * Balls.Detailed.Scan(cone));
        readings.narrow(0, 0, 4).narrow(2, 0, 4).mul_(0.3);
        ArrayFile.Write(folder["raw.npy"], poisson(readings, generator).permute(1, 2, 0));

        using var scan = Scan.Open(folder["raw.npy"], new ScanOptions
        {
            Beam = BeamKind.Cone,
            Projections = true,
            HorizontalAxis = true,
            SourceToAxis = 70,
            SourceToDetector = 140,
            Spacing = 1.6,
        });
        Assert.Equal(-4, scan.Cone.Angles[1], 1e-9);
        Assert.Equal(33.3, scan.Cone.Detector.Center, 0.2);
        Assert.Equal(2, scan.Cone.Detector.RollDegrees, 0.5);
        Assert.InRange(Error(new ReconstructionJob().ToTensor(scan) / 0.03, Balls.Detailed.Draw(cone.Volume)), 0, 0.2);
    }

    [Fact]
    public void The_data_overrule_the_signs_in_a_scanners_file()
    {
        // The file says the opposite of each: angles that descend, the axis at cell 29.7, and a roll of -2.
        var cone = new ConeBeam(Angles.Even(90, 0, 4), new FlatPanel(64, 56, 1.6, center: 33.3, rollDegrees: 2), 70, 140);
        Tensor readings = 6e4 * exp(-0.03 * Balls.Detailed.Scan(cone));
        for (int view = 0; view < 90; view++)
            ArrayFile.Write(folder[$"balls_{view + 1:D4}.tif"], readings.select(1, view));
        File.WriteAllLines(folder["balls.xtekct"],
        [
            "[XTekCT]", "Name=balls", "InputSeparator=_", "SrcToObject=70", "SrcToDetector=140", "DetectorPixelSizeX=1.6",
            "DetectorPixelSizeY=1.6", "DetectorPixelsX=64", "DetectorPixelsY=56", "Projections=90", "InitialAngle=0",
            "AngularStep=4", "WhiteLevel=60000", "ObjectOffsetX=-1.44", "ObjectRoll=-2",
        ]);

        new ReconstructionJob { Method = new FbpMethod() }.Run(folder["balls.xtekct"], null, folder["volume.npy"], Context);
        Assert.InRange(Error(ArrayFile.Read(folder["volume.npy"]) / 0.03, Balls.Detailed.Draw(cone.Volume)), 0, 0.2);
        foreach (string topic in new[] { "Direction", "Center", "Roll" })
            Assert.Contains("found from the data", findings.Single(finding => finding.Topic == topic).Text);
    }

    [Fact]
    public void Neighbouring_rows_tell_uneven_gain_from_a_round_object()
    {
        // Three cells of one row read alike too low, under a rod that is just as still.
        float[] rod = [.. Enumerable.Range(0, 64).Select(cell => Math.Abs(cell - 32) < 3 ? 1f : 0)];
        var random = new Random(1);
        float[][] rows =
            [.. Enumerable.Range(0, 7).Select(_ => rod.Select(value => value + (float)random.Uniform(-0.02, 0.02)).ToArray())];
        rows[3][9] = rows[3][10] = rows[3][11] = 0.04f;
        float[] left = [.. rows[3].Zip(PanelPattern.Offsets(rows[3], rows), (value, offset) => value - offset)];
        Assert.All(left.Zip(rod), cell => Assert.Equal(cell.Second, cell.First, tolerance: 0.025));
    }

    [Fact]
    public void Noise_that_rows_share_is_not_taken_for_detail()
    {
        using var generator = new Generator(1);
        Tensor clean = Balls.Detailed.Scan(Small), white = 2 * randn([49, 30, 44], generator: generator);
        Assert.InRange(Factor(clean + white[..48]), 0.8, 1.15);
        Assert.InRange(Factor(clean + white[..48] + white[1..]), 1.3, 2);

        static double Factor(Tensor data) =>
            RowSample.NoiseFactor(RowSample.InObject(new(Small.Fan), data.Pick(RowSample.Rows(48), 0)));
    }

    [Fact]
    public void A_flat_is_turned_with_the_projections()
    {
        Tensor flat = linspace(1000, 3000, 48).view(-1, 1, 1) * linspace(1, 2, 44), integrals = 0.03 * Balls.Detailed.Scan(Small);
        ArrayFile.Write(folder["flat.npy"], flat.squeeze(1).t());
        Save((flat * exp(-integrals)).permute(2, 1, 0), Small);
        using var scan = Scan.Open(folder["scan.npy"], new ScanOptions
        {
            HorizontalAxis = true,
            FlatPath = folder["flat.npy"],
            Stripes = StripeTreatment.Keep,
            Ignore = Flaws.All,
        });
        Assert.InRange(Error(scan.Read(0, 48), integrals), 0, 1e-3);
    }

    [Theory]
    [InlineData("fbp", 1, 1e-5)]
    [InlineData("learned", 6, 0.01)]
    public void Slabs_and_chosen_slices_equal_the_whole(string method, int megabytes, double tolerance)
    {
        ConeBeam tall = new(Small.Angles, new FlatPanel(44, 96, 2, rollDegrees: 1), 300, 600);
        Ball[] balls = [.. Balls.Detailed.Select(ball => ball with { Z = 2 * ball.Z, Stretch = 2 * ball.Stretch })];
        Save(Noise.Gaussian(balls.Scan(tall).flatten(0, 1), 0.03, new Random(1)).view(96, 30, 44), tall);
        var job = new ReconstructionJob { Method = method == "fbp" ? new FbpMethod() : new LearnedMethod() };
        Tensor whole = Reconstruct(job, new());
        Assert.DoesNotContain(findings, finding => finding.Topic == "Slabs");

        // The least memory that will do, to within some megabytes.
        using var scan = Scan.Open(folder["scan.npy"]);
        Tensor inSlabs = null;
        _ = Enumerable.Range(0, 400).Select(step => (300 + step * megabytes) * 1_000_000L).First(bytes =>
            Record.Exception(() => inSlabs = (job with { MaxMemory = bytes }).ToTensor(scan, Context))
                is not InvalidInputException);
        Assert.InRange(Error(inSlabs, whole), 0, tolerance);
        Assert.Contains(findings, finding => finding.Topic == "Slabs");
        Assert.InRange(Error(Reconstruct(job, new() { Slices = 60..63 }), whole[60..63]), 0, 2 * tolerance);
    }

    [Fact]
    public void A_run_that_is_stopped_resumes_after_its_last_slab()
    {
        Save(Balls.Detailed.Scan(Small), Small);
        var job = new ReconstructionJob { Method = new TvMethod { Iterations = 2 } };
        Tensor whole = Reconstruct(job, new());

        // Of this, about 7 MB are left for a slab.
        job = job with { MaxMemory = 316_500_000 };
        using var stop = new CancellationTokenSource();
        var context = new JobContext { Cancellation = stop.Token, Progress = new StopAt("slab 2", stop) };
        Assert.ThrowsAny<OperationCanceledException>(() => job.Run(folder["scan.npy"], new(), folder["volume.npy"], context));
        Assert.InRange(Error(Reconstruct(job with { Resume = true }, new()), whole), 0, 0.02);
        Assert.Contains(findings, finding => finding.Topic == "Resumed");
    }

    [Fact]
    public void A_small_grid_is_the_middle_of_the_whole_one()
    {
        Save(Balls.Detailed.Scan(Small), Small);
        Tensor whole = Reconstruct(new(), new());
        Assert.InRange(Error(Reconstruct(new(), new() { Size = (16, 16) }), whole.narrow(1, 14, 16).narrow(2, 14, 16)), 0, 0.01);
    }

    [Fact]
    public void An_object_wider_than_the_panel_leaves_no_bright_rim()
    {
        Ball[] wide = [new(0, 0, 0, 27, Stretch: 4)];
        Save(wide.Scan(Small), Small);
        var fdk = new ReconstructionJob { Method = new FbpMethod() };
        Assert.InRange(Reconstruct(fdk, new() { Ignore = Flaws.All })[24].max().ToSingle(), 1.8, 10);
        Assert.InRange(Reconstruct(fdk, new())[24].max().ToSingle(), 0.8, 1.4);
    }

    [Fact]
    public void The_fit_is_bad_where_the_center_is_wrong()
    {
        Save(Noise.Gaussian(Balls.Detailed.Scan(Small), 0.02, new Random(1)), Small);
        Reconstruct(new(), new());
        Reconstruct(new(), new() { Center = 24.5 });
        Assert.Equal(["good", "bad"], findings.Where(finding => finding.Topic == "Fit").Select(fit => fit.Text.Split(':')[0]));
    }

    [Fact]
    public void A_binned_volume_keeps_its_place_and_its_values()
    {
        Save(Balls.Detailed.Scan(Small), Small);
        Tensor binned = Reconstruct(new(), new() { Bin = 2 });
        Assert.InRange(Error(binned, Balls.Detailed.Draw(new VolumeGrid(24, 22, 22, 2))), 0, 0.18);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_negative_object_gives_the_negative_volume(bool tv)
    {
        var job = new ReconstructionJob { Method = tv ? new TvMethod { Iterations = 5 } : new LearnedMethod() };
        Save(Balls.Detailed.Scan(Small), Small);
        Tensor positive = Reconstruct(job, new() { Kind = DataKind.LineIntegrals, Ignore = Flaws.Outliers | Flaws.Drift });
        Save(-Balls.Detailed.Scan(Small), Small);
        Tensor negative = Reconstruct(job, new() { Kind = DataKind.LineIntegrals, Ignore = Flaws.Outliers | Flaws.Drift });
        Assert.InRange(Error(-negative, positive), 0, 1e-3);
    }

    [Fact]
    public void A_flat_face_across_the_axis_is_sharper_than_FDK_leaves_it()
    {
        Tensor puck = zeros(48, 44, 44);
        puck[8..40] = new DiskMask(Small.Volume.Slice, 18).Apply(ones(44, 44));
        Save(Noise.Gaussian(new ConeTransform(Small).Apply(puck), 0.01, new Random(1)), Small);
        double AtFace(Method method) => Error(Reconstruct(new() { Method = method }, new())[5..11], puck[5..11]);
        Assert.InRange(AtFace(new LearnedMethod()) / AtFace(new FbpMethod()), 0, 0.5);
    }

    [Theory]
    [InlineData(180)]
    [InlineData(360)]
    public void A_parallel_stack_gains_from_being_solved_as_a_volume(double arc)
    {
        var far = new ConeBeam(Angles.Even(25, 0, arc / 25), new FlatPanel(44, 48, center: 22.2), 1e6, 1e6);
        Tensor noisy = Noise.Gaussian(Balls.Detailed.Scan(far).flatten(0, 1), 0.15, new Random(1));
        ArrayFile.Write(folder["scan.npy"], noisy.view(48, 25, 44));
        (Tensor truth, var options) = (Balls.Detailed.Draw(far.Volume), new ScanOptions { ArcDegrees = arc, Center = 22.2 });

        double together = Error(Reconstruct(new(), options with { AsVolume = true }), truth);

        Assert.InRange(together / Error(Reconstruct(new(), options with { SeparateSlices = true }), truth), 0.3, 0.95);
        var fdk = new ReconstructionJob { Method = new FbpMethod() };
        Assert.InRange(Error(Reconstruct(fdk, options with { AsVolume = true }), Reconstruct(fdk, options)), 0, 0.01);
    }

    [Fact]
    public void A_model_for_one_scanner_is_refused()
    {
        Save(Balls.Detailed.Scan(Small), Small);
        var job = new ReconstructionJob { Method = new LearnedMethod { Model = ModelFile.Find("ellipses") } };
        Assert.Contains("multiscale", Assert.Throws<InvalidInputException>(() => Reconstruct(job, new())).Message);
    }

    private static double Error(Tensor actual, Tensor expected) => ((actual - expected).norm() / expected.norm()).ToSingle();

    private void Save(Tensor data, ConeBeam cone)
    {
        ArrayFile.Write(folder["scan.npy"], data);
        GeometryFile.Write(folder["scan.json"], cone);
    }

    private Tensor Reconstruct(ReconstructionJob job, ScanOptions options)
    {
        job.Run(folder["scan.npy"], options, folder["volume.npy"], Context);
        return ArrayFile.Read(folder["volume.npy"]);
    }
}
