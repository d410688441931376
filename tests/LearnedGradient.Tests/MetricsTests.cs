namespace LearnedGradient.Tests;

public class MetricsTests : TensorTest
{
    [Fact]
    public void A_blank_slice_does_not_count()
    {
        Tensor truth = Phantoms.SheppLogan(Small.Geometry.Image), data = new RayTransform(Small.Geometry).Apply(truth);
        Score ScoreOf(params int[] factors) =>
            new Trial(new SliceSystem(Small), factors.Length, i => TrialCase.WithTruth(data * factors[i], truth * factors[i]))
                .Run(new FbpReconstructor(Small), (_, _) => { }).Score;
        Assert.Equal(ScoreOf(1), ScoreOf(0, 1, 0));
    }

    [Fact]
    public void PSNR_uses_each_truths_maximum_and_averages_in_decibels()
    {
        Tensor truth = stack([full(4, 4, 1f), full(4, 4, 10f)]);
        Assert.Equal((20 + 40) / 2.0, Metrics.Psnr(truth + 0.1f, truth), 1e-4);
    }

    [Fact]
    public void SSIM_matches_scikit_image()
    {
        // structural_similarity(image, truth, data_range=np.ptp(truth)) in scikit-image 0.19.
        Tensor truth = PlainProjectors.Table(20, 24, (row, column) => Math.Sin(0.3 * row) * Math.Cos(0.2 * column) + 2);
        Tensor image = truth * 0.9 + PlainProjectors.Table(20, 24, (row, column) => 0.2 * Math.Sin(row * column));
        Assert.Equal(0.8645161, Metrics.Ssim(image, truth), 1e-6);
    }

    [Fact]
    public void The_held_out_error_is_taken_on_the_other_views_within_the_circle()
    {
        Tensor disk = new DiskMask(Small.Geometry.Image, 16).Apply(Check.Normal(0, 32, 32) + 3);
        Tensor sinogram = new RayTransform(Small.Geometry).Apply(disk);
        sinogram.slice(0, 0, 12, 3).fill_(777);
        var trial = Trial.HoldingOut(new SliceSystem(Small) { Settings = new() { Ignore = Flaws.All } }, 3, 1, _ => sinogram);
        TrialCase item = trial.Case(0);

        Assert.Equal([0, 45, 90, 135], trial.System.Slice.Geometry.Angles);
        Check.Close(full(4, 46, 777f), item.Data, 0);
        Assert.Equal(0.25, item.Judge(where(disk == 0, 50f, disk * 1.25)).HeldOutError.Value, 1e-5);
    }

    [Fact]
    public void Tuning_finds_a_TV_weight_that_no_neighbour_beats()
    {
        Example example = EllipseExamples(Small)(new Random(3));
        var unguarded = new ReconstructionSettings { Ignore = Flaws.Sign };
        var trial = new Trial(
            new SliceSystem(Small) { Settings = unguarded }, 1, _ => TrialCase.WithTruth(example.Data[0], example.Truth[0]));
        TvOptions tuned = new BaselineTuning(trial, (_, _) => { }).Tv(new TvOptions { Iterations = 150 }, tryVariants: true);

        Assert.False(tuned.NonNegative); // Random ellipses go below zero.
        Assert.All(
            new[] { 0.3, 0.7, 1.4, 3 },
            factor => Assert.True(Psnr(tuned with { Weight = tuned.Weight * factor }) < Psnr(tuned) + 0.02));

        double Psnr(TvOptions options) =>
            trial.Run(new TvReconstructor(Small, options) { Settings = unguarded }, (_, _) => { }).Score.Merit;
    }
}
