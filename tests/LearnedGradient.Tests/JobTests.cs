using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>Whole tasks, through the public API alone.</summary>
public sealed class JobTests : TensorTest, IDisposable
{
    private readonly TempFolder folder = new();

    public JobTests()
    {
        GeometryFile.Write(folder["small.json"], Small);
        new SimulationJob { Dataset = "general", GeometryPath = folder["small.json"], Count = 20, Noise = 0.01 }
            .Run(folder["stack.npy"], folder["truth.npy"]);
    }

    void IDisposable.Dispose()
    {
        folder.Dispose();
        Dispose();
    }

    [Fact]
    public void A_scan_says_what_it_assumed_and_which_option_settles_it()
    {
        ArrayFile.Write(folder["bare.npy"], Tensors.From(new DiscScan(30, 182).LineIntegrals(), 30, 182));
        using Scan guessed = Scan.Open(folder["bare.npy"]), stated = Scan.Open(folder["bare.npy"], new() { ArcDegrees = 180 });
        Assert.Equal(PaperProblems.Ellipses.Geometry.Angles, guessed.Acquisition.Geometry.Angles);
        Assert.Contains("ScanOptions.ArcDegrees", Assert.Single(guessed.Warnings));
        Assert.True(guessed.Findings.Single(finding => finding.Topic == "Angles").IsAssumed);
        Assert.False(stated.Findings.Single(finding => finding.Topic == "Angles").IsAssumed);
        Assert.Empty(stated.Warnings);
    }

    [Fact]
    public void A_scan_gives_the_same_images_in_memory_and_in_a_file_and_reports_its_progress()
    {
        List<double> fractions = [];
        using var scan = Scan.Open(folder["stack.npy"]);
        var job = new ReconstructionJob { Method = new FbpMethod() };
        job.Write(scan, folder["images.tif"], new JobContext { Progress = new Listener(step => fractions.Add(step.Fraction)) });

        Check.Close(new FbpReconstructor(Small, FbpFilter.Hann).Reconstruct(scan.Read(0, 20)), job.ToTensor(scan), 1e-5);
        Check.Close(job.ToTensor(scan), ArrayFile.Read(folder["images.tif"]), 0);
        Assert.Equal(fractions.Order(), fractions);
        Assert.Equal((0, 1), (fractions[0], fractions[^1]));
    }

    [Fact]
    public void A_run_that_lasts_estimates_its_time_and_resumes_to_the_images_of_an_unbroken_one()
    {
        var job = new ReconstructionJob { Method = new FbpMethod() };
        ArrayFile.Write(folder["long.npy"], Check.Normal(0, 400, 12, 12) + 2);
        var options = new ScanOptions { Kind = DataKind.LineIntegrals };
        using var stop = new CancellationTokenSource();
        var lingering = new JobContext
        {
            Cancellation = stop.Token,
            Progress = new Listener(step => Thread.Sleep(step.Fraction > 0 && !stop.IsCancellationRequested ? 5100 : 0)),
            OnFinding = finding =>
            {
                if (finding.Topic == "Estimate")
                    stop.Cancel();
            },
        };
        Assert.ThrowsAny<OperationCanceledException>(
            () => job.Run(folder["long.npy"], options, folder["resumed.npy"], lingering));
        Assert.False(File.Exists(folder["resumed.npy"]));

        ReconstructionJob other = job with { Method = new FbpMethod { Cutoff = 0.5 }, Resume = true };
        Assert.Throws<InvalidInputException>(() => other.Run(folder["long.npy"], options, folder["resumed.npy"]));

        List<Finding> told = [];
        (job with { Resume = true }).Run(folder["long.npy"], options, folder["resumed.npy"], new() { OnFinding = told.Add });
        job.Run(folder["long.npy"], options, folder["whole.npy"]);
        Assert.Contains(told, finding => finding.Topic == "Resumed");
        Assert.Equal(File.ReadAllBytes(folder["whole.npy"]), File.ReadAllBytes(folder["resumed.npy"]));
    }

    [Fact]
    public void A_memory_budget_changes_no_image_and_is_refused_if_it_holds_no_slice()
    {
        using var scan = Scan.Open(folder["stack.npy"]);
        var job = new ReconstructionJob { Method = new FbpMethod() };
        Check.Close(job.ToTensor(scan), (job with { MaxMemory = 310_000_000 }).ToTensor(scan), 1e-5);
        ArgumentException refusal = Assert.Throws<ArgumentException>(() => (job with { MaxMemory = 100_000_000 }).ToTensor(scan));
        Assert.Matches(@"needs 3\d\d MB", refusal.Message);
    }

    [Fact]
    public void A_binned_scan_gives_the_image_at_a_coarser_scale()
    {
        Tensor slice = Tensors.From(new DiscScan(180, 128) { Center = 66.2 }.LineIntegrals(), 180, 128);
        ArrayFile.Write(folder["discs.npy"], stack([slice, 3 * slice, slice, slice]));
        using Scan whole = Scan.Open(folder["discs.npy"]), binned = Scan.Open(folder["discs.npy"], new() { Bin = 2 });
        var job = new ReconstructionJob { Method = new FbpMethod { Filter = FbpFilter.RamLak } };
        Check.Close(nn.functional.avg_pool3d(job.ToTensor(whole).unsqueeze(0), [2, 2, 2])[0], job.ToTensor(binned), 0.08);
    }

    [Fact]
    public void A_large_slice_is_projected_in_Fourier_space_unless_asked_otherwise_or_by_a_model_of_version_1()
    {
        var discs = new DiscScan(720, 512);
        ArrayFile.Write(folder["large.npy"], Tensors.From(discs.LineIntegrals(), 720, 512));
        using var scan = Scan.Open(folder["large.npy"]);
        var fbp = new ReconstructionJob { Method = new FbpMethod() };
        Check.Close((fbp with { Projector = ProjectorKind.Fourier }).ToTensor(scan), fbp.ToTensor(scan), 0);
        Check.Close(
            new FilteredBackProjection(discs.Geometry, FbpFilter.Hann).Apply(scan.Read(0)),
            (fbp with { Projector = ProjectorKind.Direct }).ToTensor(scan),
            0);

        using var model = new Model((MultiscaleDescent.Of((1, 1)) with { Width = 4 }).Create());
        Tensor With(ProjectorKind kind) =>
            new LearnedReconstructor(model, scan.Acquisition) { Settings = new() { Projector = kind } }.Reconstruct(scan.Read(0));
        Check.Close(With(ProjectorKind.Direct), With(ProjectorKind.Automatic), 0);
        Assert.InRange(Check.Norm(With(ProjectorKind.Direct) - With(ProjectorKind.Fourier)), 1e-9, 1);
    }

    [Fact]
    public void A_cancelled_reconstruction_leaves_nothing()
    {
        using var stop = new CancellationTokenSource();
        var context = new JobContext { Cancellation = stop.Token, Progress = new Listener(_ => stop.Cancel()) };
        Assert.ThrowsAny<OperationCanceledException>(
            () => new ReconstructionJob().Run(folder["stack.npy"], null, folder["out/images.npy"], context));
        Assert.Empty(Directory.GetFileSystemEntries(folder["out"]));
    }

    [Fact]
    public void A_model_is_chosen_by_the_scan_and_tells_when_it_does_not_suit()
    {
        Tensor sinogram = new SimulatedScanner(PaperProblems.Ellipses, 0.05)
            .Measure(Phantoms.SheppLogan(PaperProblems.Ellipses.Geometry.Image), new Random(0));
        Assert.Equal("ellipses", ModelFile.BestFor(PaperProblems.Ellipses, sinogram).Source);
        Assert.Equal("general", ModelFile.BestFor(PaperProblems.Ellipses, sinogram * 100).Source);
        Assert.Contains("another geometry", ModelFile.Find("heads").Mismatch(PaperProblems.Ellipses, sinogram));
    }

    [Fact]
    public void A_baseline_that_was_tuned_by_hold_out_beats_its_default_and_can_be_used_again()
    {
        using var scan = Scan.Open(folder["stack.npy"]);
        ScoreTable table = new EvaluationJob { Methods = [new FbpMethod(), new FbpMethod { Cutoff = 1 }], Count = 2 }
            .HoldOut(scan, 2);
        Assert.True(table.Scores[0].Score.HeldOutError < table.Scores[1].Score.HeldOutError);
        Assert.Equal(
            table.Scores[0].Score,
            new EvaluationJob { Methods = [table.Scores[0].Method], Count = 2 }.HoldOut(scan, 2).Scores[0].Score);
    }

    [Fact]
    public void A_programs_own_run_resumes_to_the_weights_of_an_unbroken_one()
    {
        var images = CtImages.Open(folder["truth.npy"]);
        InverseProblem problem = Tomography.Problem(Small);
        var examples = new ExampleSet(Draw, (_, random) => Draw(random), 2);
        using var stop = new CancellationTokenSource();
        var stopping = new JobContext { Cancellation = stop.Token, Progress = new Listener(_ => stop.Cancel()) };

        string whole = Train("whole", null);
        Assert.Throws<OperationCanceledException>(() => Train("broken", stopping));
        using Model expected = ModelFile.Read(whole), actual = ModelFile.Read(Train("broken", null));
        Assert.All(expected.Scheme.parameters().Zip(actual.Scheme.parameters()), pair => Check.Close(pair.First, pair.Second, 0));
        Assert.Contains(
            "from that program",
            Assert.Throws<InvalidInputException>(
                () => new TrainingJob { Folder = folder["whole"], Resume = true }.Run()).Message);

        string Train(string name, JobContext context)
        {
            using var model = new Model((MultiscaleDescent.Of((2, 1), (1, 1)) with { Width = 8 }).Create(), Small);
            return new TrainingJob { Folder = folder[name], Steps = 10, Resume = true }
                .Train(model, examples, Recipe.Fast, context);
        }

        Example Draw(Random random)
        {
            Tensor truth = images.Draw(Small.Geometry.Image, random, keepPixelSize: false).unsqueeze(0);
            return new Example(problem, problem.Forward.Apply(truth), truth);
        }
    }

    private sealed class Listener(Action<JobProgress> hear) : IProgress<JobProgress>
    {
        public void Report(JobProgress value) => hear(value);
    }
}
