namespace LearnedGradient.Tests;

public class TvTests : TensorTest
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_warm_start_reaches_the_same_image_in_fewer_iterations(bool isotropic)
    {
        Tensor truth = Phantoms.SheppLogan(Small.Geometry.Image).unsqueeze(0);
        Tensor data = new SimulatedScanner(Small, 0.03).Measure(truth, new Random(0));
        var project = new RayTransform(Small.Geometry);
        double weight = TvWeight.For(new SliceSystem(Small), data[0]);
        using TvIterate last = new(), unused = new();
        Solve(1.4 * weight, last);

        (Tensor warm, int warmIterations) = Solve(weight, last);
        Assert.InRange(warmIterations, 1, 0.9 * Solve(weight, unused).Iterations);
        Assert.InRange(Metrics.Psnr(warm, truth) - Metrics.Psnr(Solve(weight, null).Image, truth), -0.1, 0.1);

        (Tensor Image, int Iterations) Solve(double lambda, TvIterate from)
        {
            int iterations = 0;
            var solver = new ChambollePock(project, project.NormBound(CPU), new() { Isotropic = isotropic, Iterations = 1000 });
            Tensor image = solver.Solve(
                (dual, predicted, step) =>
                {
                    iterations++;
                    return ChambollePock.LeastSquares(data)(dual, predicted, step);
                },
                zeros_like(truth), truth.new_full([1], lambda), from);
            return (image, iterations);
        }
    }

    [Theory]
    [InlineData(false, true)]
    [InlineData(false, false)]
    [InlineData(true, true)]
    public void TV_converges_to_a_minimum_of_its_objective_and_beats_every_FBP(bool counts, bool isotropic)
    {
        Acquisition acquisition = counts ? SmallCounts : Small;
        Tensor truth = Phantoms.SheppLogan(acquisition.Geometry.Image).unsqueeze(0);
        Tensor data = new SimulatedScanner(acquisition, 0.03).Measure(truth, new Random(0));
        var trial = new Trial(new SliceSystem(acquisition), 1, _ => TrialCase.WithTruth(data[0], truth[0]));
        var tuning = new BaselineTuning(trial, (_, _) => { });
        var options = new TvOptions { Isotropic = isotropic, Iterations = 600 };

        // With this many views, the suggested weight would smooth away a skull of one pixel.
        options = counts
            ? tuning.Tv(options, tryVariants: false)
            : options with { Weight = TvWeight.For(new SliceSystem(acquisition), data[0]) };
        Tensor image = new TvReconstructor(acquisition, options).Reconstruct(data);

        Check.Close(new TvReconstructor(acquisition, options with { Iterations = 1200 }).Reconstruct(data), image, 3e-3);
        Assert.True(image.min().item<float>() >= 0);
        foreach (Tensor rival in new[] { truth, WithWeight(0.8), WithWeight(1.25), image * 0.99, image * 1.01 })
            Assert.True(Objective(image) < Objective(rival));

        double bestFbp = Enum.GetValues<FbpFilter>().SelectMany(_ => new[] { 0.5, 0.75, 1 }, (filter, cutoff) =>
            Metrics.Psnr(new FbpReconstructor(acquisition, filter, cutoff).Reconstruct(data), truth)).Max();
        Assert.True(Metrics.Psnr(image, truth) > bestFbp + 1, $"TV has {Metrics.Psnr(image, truth)} dB and FBP {bestFbp}.");

        Tensor WithWeight(double factor) =>
            new TvReconstructor(acquisition, options with { Weight = options.Weight * factor }).Reconstruct(data);

        double Objective(Tensor x)
        {
            Tensor predicted =
                Tomography.Problem(acquisition, ProblemWeights.Unscaled, ProjectorKind.Direct).Forward.Apply(x).@double();
            Tensor padded = nn.functional.pad(x, [1, 1, 1, 1]);
            Tensor down = padded.diff(1, 1).narrow(2, 0, 33), along = padded.diff(1, 2).narrow(1, 0, 33);
            Discrepancy discrepancy = counts ? new KullbackLeibler() : new L2Discrepancy();
            Tensor variation = isotropic ? hypot(down, along) : down.abs() + along.abs();
            return discrepancy.Value(predicted, data.@double()).item<double>()
                + options.Weight.Value * variation.sum().item<float>();
        }
    }

    [Fact]
    public void The_automatic_weight_follows_the_scale_of_each_slice()
    {
        Tensor data = EllipseExamples(Small)(new Random(0)).Data[0];
        Tensor images =
            new TvReconstructor(Small, new TvOptions { Iterations = 50 }).Reconstruct(stack([data, data * 1000, data * 0]));
        Check.Close(images[0] * 1000, images[1], 1e-4);
        Assert.Equal(0, Check.Norm(images[2]));
    }

    [Fact]
    public void Counts_of_zero_give_a_finite_image() =>
        Assert.True(new TvReconstructor(SmallCounts).Reconstruct(zeros(48, 56)).isfinite().all().item<bool>());

    [ReferenceFact]
    public void Tuned_TV_reaches_the_outside_result_on_the_ellipses()
    {
        (Tensor noisy, Tensor truth) = (Reference("ellipses/noisy"), Reference("ellipses/truth"));
        var trial = new Trial(new SliceSystem(PaperProblems.Ellipses), 2, index => TrialCase.WithTruth(noisy[index], truth));
        TvOptions tuned = new BaselineTuning(trial, (_, _) => { }).Tv(new TvOptions(), tryVariants: true);
        Tensor images = new TvReconstructor(PaperProblems.Ellipses, tuned).Reconstruct(noisy);
        Assert.InRange(Metrics.Psnr(images, truth.expand_as(images)), 29.5, 32);
    }
}
