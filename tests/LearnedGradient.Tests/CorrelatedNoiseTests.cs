namespace LearnedGradient.Tests;

/// <summary>Noise that neighbouring cells share: its measure, and what TV and the learned method make of it.</summary>
public class CorrelatedNoiseTests : TensorTest
{
    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void The_whole_power_and_the_width_are_found_and_white_noise_is_left_alone(int seed)
    {
        (ParallelBeam scan, Tensor truth) = Scan(256, 120, seed);
        Tensor clean = new RayTransform(scan).Apply(truth), white = 10 * Check.Normal(seed, clean.shape);
        var shared = CorrelatedNoise.Of(scan, clean + GaussianBlur.BlurRows(white, 1));

        Assert.Equal(1, CorrelatedNoise.Of(scan, clean + white).Gain);
        Assert.Equal(1, CorrelatedNoise.Of(scan, clean).Gain);
        Assert.Equal(10, shared.Sigma, 2.5);
        Assert.Equal(2 * Math.Sqrt(Math.PI), shared.Width, 0.6);
    }

    [Fact]
    public void The_automatic_weight_of_TV_suits_it()
    {
        (ParallelBeam scan, Tensor truth) = Scan(128, 60, seed: 0);
        truth = GaussianBlur.Blur(truth, 1.2);
        Tensor data = new RayTransform(scan).Apply(truth) + GaussianBlur.BlurRows(8 * Check.Normal(0, 60, 128), 1.2);
        double weight = TvWeight.For(new SliceSystem(new(scan)), data);

        Assert.True(Psnr(weight) > Math.Max(Psnr(weight / 4), Psnr(weight * 4)));

        double Psnr(double with) =>
            Metrics.Psnr(new TvReconstructor(new(scan), new TvOptions { Weight = with }).Reconstruct(data), truth);
    }

    [Theory]
    [InlineData(1700, 1.2, 60, 3)]
    [InlineData(1700, 1.2, 8, 2)] // Less noise hides less.
    [InlineData(1700, 1.2, 1, 1)]
    [InlineData(1700, 0.1, 60, 1)] // The detector is sharp.
    [InlineData(1000, 1.2, 60, 1)] // Half of it is less than the networks have seen.
    public void A_large_slice_is_binned_as_far_as_noise_and_blur_hide_its_pixels(int side, double blur, double sigma, int bin)
    {
        var scan = new ParallelBeam(Angles.Even(360, 0, 0.5), new Detector(side));
        Tensor chords = 2 * (Math.Pow(0.4 * side, 2) - (arange(side, ScalarType.Float32) - side / 2.0).square()).relu().sqrt();
        Tensor noise = GaussianBlur.BlurRows(sigma * Check.Normal(0, 360, side), blur);
        Assert.Equal(bin, SupportedResolution.Binning(scan, chords + noise));
    }

    [Fact]
    public void Only_the_noisy_slice_of_a_batch_is_binned_and_only_by_a_model_of_format_3()
    {
        (ParallelBeam scan, Tensor truth) = Scan(1121, 60, seed: 0);
        Tensor clean = new RayTransform(scan).Apply(truth);
        Tensor data = stack([clean, clean + GaussianBlur.BlurRows(20 * Check.Normal(0, clean.shape), 1.2)]);
        using LearnedScheme older = (AdaptiveDescent.Of((4, 1, 0), (1, 1, 0)) with { Width = 8, Memory = 1 }).Create();
        using LearnedScheme newer = AdaptiveDescent.WithNeighbours(older, 1);
        using IDisposable inference = no_grad();
        InverseProblem problem = Tomography.Problem(new(scan));
        (Tensor before, Tensor after) = (older.Solve(problem, data), newer.Solve(problem, data));

        Check.Close(before[0], after[0], 1e-5);
        Assert.InRange(Check.Norm(after[1].diff().diff()) / Check.Norm(before[1].diff().diff()), 0, 0.6);
    }

    [Fact]
    public void An_enlarged_image_keeps_its_place_on_an_oblong_grid()
    {
        (ImageGrid fine, ImageGrid coarse) = (new(31, 44), new(11, 15, 31.0 / 11));
        Tensor enlarged = SupportedResolution.Enlarged(Plane(coarse), coarse, fine);
        Check.Close(Plane(fine)[9..^9, 9..^9], enlarged[9..^9, 9..^9], 1e-5);

        static Tensor Plane(ImageGrid grid) => Tensors.From(
            [.. from row in Enumerable.Range(0, grid.Rows)
                from column in Enumerable.Range(0, grid.Columns)
                select (float)(grid.X(column) + 2 * grid.Y(row))],
            grid.Rows,
            grid.Columns);
    }

    private static (ParallelBeam Scan, Tensor Truth) Scan(int side, int views, int seed)
    {
        var scan = new ParallelBeam(Angles.Even(views, 0, 180.0 / views), new Detector(side));
        return (scan, new DiskMask(scan.Image, 0.4 * side).Apply(MachinedPhantom.Draw(scan.Image, new Random(seed))));
    }
}
