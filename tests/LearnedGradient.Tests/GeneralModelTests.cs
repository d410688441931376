using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>What the bundled general model must do on any scan, against closed forms.</summary>
public class GeneralModelTests : FlawTest
{
    [Theory]
    [InlineData(0.005, 0.01)]
    [InlineData(0.02, 0.04)]
    public void A_faint_disc_that_FBP_shows_clearly_keeps_its_contrast(double noise, double contrast)
    {
        var plain = new DiscScan(360, 256) { Discs = [(0, 0, 0.85, 0.6)], Noise = 0.7 * noise };
        DiscScan faint = plain with { Discs = [.. plain.Discs, (0.35, 0.2, 0.07, 0.6 * contrast)] };
        Tensor disc = Truth(faint) - Truth(plain), core = disc > 0.99 * disc.max();
        using Model general = ModelFile.Bundled("general");
        var method = new LearnedReconstructor(general, new Acquisition(plain.Geometry));

        Tensor shown = method.Reconstruct(Data(faint)) - method.Reconstruct(Data(plain));

        Assert.InRange((shown[core].mean() / disc.max()).ToSingle(), 0.8, 1.1);
    }

    [Theory]
    [MemberData(nameof(Seeds), 3)]
    public void Noise_that_cells_share_is_smoothed_and_not_taken_for_a_wider_object(int seed)
    {
        var discs = new DiscScan(48, 160) { Discs = [(0, 0, 0.88, 0.5), (0.3, 0.1, 0.2, 0.5), (-0.2, -0.3, 0.15, 1)] };
        Tensor data = Data(discs) + 0.08 * GaussianBlur.BlurRows(Check.Normal(seed, 48, 160), 2);
        var options = new ScanOptions { ArcDegrees = 180, Center = discs.Center };

        double learned = Psnr(Reconstruct(Open(data, options)), Truth(discs));

        Assert.DoesNotContain("warning", Told);
        Assert.InRange(learned - Psnr(Reconstruct(Open(data, options), new FbpMethod { Cutoff = 0.25 }), Truth(discs)), 5, 30);
    }

    [Fact]
    public void Estimated_cells_beside_the_measured_ones_do_not_lower_the_noise()
    {
        var scan = new Acquisition(new ParallelBeam(Angles.Even(30, 0, 6), new Detector(160)));
        Tensor data = 5 + nn.functional.pad(Check.Normal(0, 1, 30, 64), [48, 48]);
        double Sigma(Acquisition of) => new TomographyPyramid(of, ProjectorKind.Direct).Level(1).Noise.Apply(data).ToSingle();

        Assert.Equal(0, Sigma(scan));
        Assert.Equal(1 / Math.Sqrt(30), Sigma(scan with { MeasuredCells = new(48, 112) }), 0.02);
    }

    [Fact]
    public void The_order_of_the_views_does_not_matter()
    {
        var discs = new DiscScan(30, 96) { Noise = 0.02 };
        long[] order = [.. Enumerable.Range(0, 30).Select(view => 11L * view % 30)];
        using Model general = ModelFile.Bundled("general");
        Tensor Image(ScanGeometry scan, Tensor data) => new LearnedReconstructor(general, new(scan)).Reconstruct(data);

        Check.Close(
            Image(discs.Geometry, Data(discs)),
            Image(discs.Geometry.WithViews(order.Select(view => (int)view)), Data(discs).index_select(0, tensor(order))),
            1e-3);
    }

    [Fact]
    public void Texture_that_few_views_cannot_resolve_is_not_drawn_as_grains()
    {
        var scan = new ParallelBeam(Angles.Even(24, 0, 7.5), new Detector(192), new ImageGrid(192, 192));
        Tensor smooth = new DiskMask(scan.Image, 85).Apply(ones(192, 192));
        Tensor truth = smooth * (1 + 2 * GaussianBlur.Blur(Check.Normal(0, 192, 192), 1));
        using Model general = ModelFile.Bundled("general");

        Tensor drawn = new LearnedReconstructor(general, new(scan))
            .Reconstruct(Noise.Gaussian(new RayTransform(scan).Apply(truth), 0.01, new Random(0))) - smooth;

        // An estimate that invents nothing correlates with the truth as much as with itself.
        Assert.InRange(Check.Dot(drawn, truth - smooth) / Check.Dot(drawn, drawn), 0.85, 1.2);
    }
}
