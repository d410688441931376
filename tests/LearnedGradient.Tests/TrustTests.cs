using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>The measures that say how far an image can be trusted.</summary>
public sealed class TrustTests : IDisposable
{
    private readonly DisposeScope scope = NewDisposeScope();
    private readonly TempFolder folder = new();
    private readonly List<Finding> findings = [];
    private readonly List<string> warnings = [];

    private JobContext Context => new() { OnFinding = findings.Add, OnWarning = warnings.Add };

    public void Dispose()
    {
        scope.Dispose();
        folder.Dispose();
    }

    [Theory, InlineData(12), InlineData(200)]
    public void Confirmed_detail_is_the_true_fraction_of_it_however_few_the_unseen_views(int views)
    {
        var unseen = new ParallelBeam(Angles.Even(views, 1, 180.0 / views), new Detector(192));
        Tensor Grains(int seed) => new DiskMask(unseen.Image, 80).Apply(GaussianBlur.Blur(Check.Normal(seed, 192, 192), 1));
        Tensor truth = Grains(1), reference = new RayTransform(unseen).Then(new FilteredBackProjection(unseen)).Apply(truth);

        Assert.Equal(1, DetailCheck.Confirmed(truth, reference, unseen)!.Value, 0.01);
        Assert.Equal(0.5, DetailCheck.Confirmed(truth + Grains(2), reference, unseen)!.Value, 0.05);
        Assert.Equal(2, DetailCheck.Confirmed(truth / 2, reference, unseen)!.Value, 0.02);
        Assert.Null(DetailCheck.Confirmed(0 * truth, reference, unseen));
    }

    [Theory, InlineData(4.0), InlineData(10.0)]
    public void The_resolution_is_where_the_shared_signal_ends(double period)
    {
        var geometry = new ParallelBeam(Angles.Even(2, 0, 90), new Detector(256));
        Tensor frequencies = fft.fftfreq(256), band = hypot(frequencies.view(-1, 1), frequencies) < 1 / period;
        Tensor signal = fft.ifft2(fft.fft2(3 * Check.Normal(1, 256, 256)) * band).real;
        Tensor Half(int seed) => signal + Check.Normal(seed, 256, 256);

        Assert.Equal(period, DetailCheck.Resolution(Half(2), Half(3), geometry)!.Value, 0.12 * period);
        Assert.Equal(2, DetailCheck.Resolution(Half(2), Half(2), geometry));
        Assert.Null(DetailCheck.Resolution(Half(2) - signal, Half(3) - signal, geometry));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void An_evaluation_and_a_report_warn_of_a_method_that_draws_the_noise(bool isVolume)
    {
        using Scan scan = Open(isVolume, out _);
        Method sound = new LearnedMethod(), noisy = new TvMethod { Weight = 1e-3, Iterations = 30 };

        ScoreTable table = new EvaluationJob { Methods = [sound, noisy] }.HoldOut(scan, 2, Context);
        new ReconstructionJob { Method = sound, ReportPath = folder["sound.html"] }.ToTensor(scan);
        new ReconstructionJob { Method = noisy, ReportPath = folder["noisy.html"] }.ToTensor(scan);

        Assert.InRange(table.Scores[0].Score.ConfirmedDetail!.Value, 0.85, 1.2);
        Assert.InRange(table.Scores[1].Score.ConfirmedDetail!.Value, 0, 0.7);
        Assert.Contains("tv method's fine detail", Assert.Single(warnings));
        Assert.InRange((double)findings.Single(finding => finding.Topic == "Resolution").Value!, 2.5, 12);
        Assert.Contains("Fourier ring correlation", File.ReadAllText(folder["sound.html"]));
        Assert.DoesNotContain("may be made up", File.ReadAllText(folder["sound.html"]));
        Assert.Contains("may be made up", File.ReadAllText(folder["noisy.html"]));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void The_map_of_likely_errors_covers_the_true_ones_and_leaves_the_image_as_it_is(bool isVolume)
    {
        using Scan scan = Open(isVolume, out Tensor truth);

        new ReconstructionJob { UncertaintyPath = folder["errors.tif"], ReportPath = folder["report.html"] }
            .Write(scan, folder["image.npy"]);

        Tensor image =
            ArrayFile.Read(folder["image.npy"]).view(truth.shape), map = ArrayFile.Read(folder["errors.tif"]).view(truth.shape);
        Tensor errors = (image - truth).abs()[truth > 0];
        Check.Close(new ReconstructionJob().ToTensor(scan).view(truth.shape), image, 0);
        Assert.InRange((errors <= 2 * map[truth > 0]).@float().mean().ToSingle(), 0.9, 1);
        Assert.InRange(Check.Norm(map) / Check.Norm(image - truth), 0.7, 2.5);
        Assert.InRange(corrcoef(stack([errors, map[truth > 0]]))[0, 1].ToSingle(), 0.3, 1);
        Assert.Matches("data-tint=\"[0-9]", File.ReadAllText(folder["report.html"]));
    }

    [Fact]
    public void A_map_needs_a_file_of_its_own_and_a_method_that_fits_the_data()
    {
        using Scan scan = Open(isVolume: false, out _);
        var job = new ReconstructionJob { UncertaintyPath = folder["errors.npy"] };

        Assert.Throws<InvalidInputException>(() => job.Write(scan, folder["errors.npy"]));
        Assert.Throws<InvalidInputException>(() => (job with { UncertaintyPath = scan.Path }).ToTensor(scan));
        Assert.Throws<ArgumentException>(() => (job with { Method = new FbpMethod() }).Write(scan, folder["image.npy"]));
        Assert.False(File.Exists(folder["errors.npy"]) || File.Exists(folder["image.npy"]));
    }

    private Scan Open(bool isVolume, out Tensor truth)
    {
        var cone = new ConeBeam(Angles.Even(60, 0, 6), new FlatPanel(44, isVolume ? 10 : 1), 300, 300);
        truth = Balls.Detailed.Draw(cone.Volume);
        ArrayFile.Write(
            folder["scan.npy"], (Balls.Detailed.Scan(cone) + 2.5 * Check.Normal(1, cone.Detector.Rows, 60, 44)).squeeze());
        return Scan.Open(folder["scan.npy"], new()
        {
            Beam = isVolume ? BeamKind.Cone : BeamKind.Fan,
            SourceToAxis = 300,
            SourceToDetector = 300,
            Center = 21.5,
            RollDegrees = 0,
        });
    }
}
