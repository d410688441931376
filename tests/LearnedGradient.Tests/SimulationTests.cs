namespace LearnedGradient.Tests;

public class SimulationTests : TensorTest
{
    [ReferenceFact]
    public void Shepp_Logan_equals_the_outside_phantom() =>
        Check.Close(Reference("ellipses/truth"), Phantoms.SheppLogan(new ImageGrid(128, 128)), 1e-6);

    [Theory]
    [MemberData(nameof(Seeds), 10)]
    public void An_ellipse_covers_the_pixels_that_satisfy_its_equation(int seed)
    {
        var random = new Random(seed);
        var e = new Ellipse(
            2,
            random.Uniform(0.1, 1.2),
            random.Uniform(0.1, 0.5),
            random.Uniform(-1, 1),
            random.Uniform(-1, 1),
            random.Uniform(0, 360));
        Tensor image = zeros(31, 41);
        e.AddTo(image.AsSpan(), 31, 41);
        (double sin, double cos) = double.SinCosPi(e.Angle / 180);
        Check.Close(PlainProjectors.Table(31, 41, (row, column) =>
        {
            (double x, double y) = (column / 20.0 - 1 - e.X, 1 - row / 15.0 - e.Y);
            return double.Hypot((x * cos + y * sin) / e.HalfWidth, (y * cos - x * sin) / e.HalfHeight) <= 1 ? 2 : 0;
        }), image, 0);
    }

    [Fact]
    public void The_papers_ellipses_always_crowd_the_image_and_the_varied_ones_run_from_sparse_to_full()
    {
        double[] papers = Coverage(Phantoms.RandomEllipses), varied = Coverage(Phantoms.VariedEllipses);
        Assert.InRange(papers.Min(), 0.3, 1);
        Assert.InRange(varied.Min(), 0, 0.05);
        Assert.InRange(varied.Max(), 0.95, 1);

        static double[] Coverage(ImageSource source) =>
        [
            .. Enumerable.Range(0, 100)
                .Select(seed => source(new ImageGrid(32, 32), new Random(seed)).ToFloats().Average(x => x == 0 ? 0 : 1)),
        ];
    }

    [Fact]
    public void Random_draws_have_the_moments_of_their_distributions()
    {
        SeededRandom[] streams =
            [.. Enumerable.Range(0, 4000).Select(index => new SeededRandom(1, RandomStream.Training, index))];
        Assert.Equal(0.5, streams.Average(random => random.NextDouble()), 0.015);
        Assert.Equal(0.3, streams.Average(random => random.Exponential(0.3)), 0.015);
        Assert.Equal(100, streams.Average(random => Math.Pow(random.Poisson(100) - 100, 2)), 7.0);
        Assert.NotEqual(new SeededRandom(0, RandomStream.Training).Next(), new SeededRandom(0, RandomStream.Validation).Next());
    }

    [Fact]
    public void Gaussian_noise_follows_each_sinograms_mean_and_Poisson_noise_its_own()
    {
        Tensor clean = stack([full(200, 200, -2f), full(200, 200, 40f)]);
        Tensor noise = Noise.Gaussian(clean, 0.05, new Random(0)) - clean;
        Assert.Equal(0.1, noise[0].std().item<float>(), 0.002);
        Assert.Equal(2, noise[1].std().item<float>(), 0.04);

        Tensor counts = Noise.Poisson(clean[1], new Random(0));
        Check.Close(counts.round(), counts, 0);
        Assert.Equal(40, counts.mean().item<float>(), 0.15);
        Assert.Equal(40, counts.var().item<float>(), 1.2);
    }

    [Theory]
    [MemberData(nameof(Seeds), 40)]
    public void Random_objects_are_visible_and_not_negative_on_any_grid(int seed)
    {
        var random = new Random(seed);
        ImageGrid grid = seed % 4 == 0
            ? RandomScanner.Geometry(random).Image
            : new ImageGrid(random.Next(8, 90), random.Next(8, 90));
        Tensor image = ObjectPhantom.Draw(grid, random);
        Assert.Equal([grid.Rows, grid.Columns], image.shape);
        Assert.True(image.min().item<float>() >= 0);
        Assert.InRange(image.max().item<float>(), 0.02, 50);
    }

    [Fact]
    public void A_small_field_has_the_noise_of_the_whole_slice()
    {
        // A water cylinder: what FBP gets wrong inside it is noise.
        var fields = new SmallFields(PaperProblems.Heads);
        ImageGrid grid = PaperProblems.Heads.Geometry.Image;
        Tensor water = new DiskMask(grid, 100).Apply(ones(512, 512));
        Tensor whole = new FbpReconstructor(PaperProblems.Heads)
            .Reconstruct(new SimulatedScanner(PaperProblems.Heads, 1).Measure(water, new Random(0)));
        Example field = fields.Cut(water, 192, 192, new Random(0));
        Tensor cut = field.Problem.FirstGuess.Apply(field.Data)[0].narrow(0, 24, 80).narrow(1, 24, 80);

        Assert.Equal(1, cut.mean().item<float>(), 0.005);
        Assert.Equal(1, cut.std().item<float>() / whole.narrow(0, 216, 80).narrow(1, 216, 80).std().item<float>(), 0.08);
    }
}
