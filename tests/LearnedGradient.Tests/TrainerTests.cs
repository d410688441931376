namespace LearnedGradient.Tests;

public class TrainerTests : TensorTest
{
    private static readonly LearnedGradientDescent Tiny = new() { Iterations = 2, Width = 8 };

    [Fact]
    public void The_papers_recipe_is_TensorFlow_1s_RMSProp_with_a_stepped_rate()
    {
        using Optimizer optimizer = Optimizer.For(Recipe.Paper, zeros(1));
        Assert.Equal(2 / Math.Sqrt(0.9 + 0.4), optimizer.Direction(tensor([2f]), 0).item<float>(), 1e-6);
        Assert.Equal(-1 / Math.Sqrt(0.9 * 1.3 + 0.1), optimizer.Direction(tensor([-1f]), 1).item<float>(), 1e-6);

        // With the accumulator run down, the epsilon inside the root is all that is left.
        optimizer.State.Single().Value.zero_();
        Assert.Equal(1e-8 / Math.Sqrt(1e-10), optimizer.Direction(tensor([1e-8f]), 2).item<float>(), 1e-8);
        Assert.Equal(
            [1e-3, 1e-3, 5e-4, 1e-3 / 3],
            new long[] { 0, 499, 500, 1000 }.Select(step => Recipe.Paper.RateAt(step, 0.5)));
        Assert.Equal(20, Recipe.Paper.BatchSize);
    }

    [Fact]
    public void SOAP_steps_the_same_in_any_basis_of_the_channels()
    {
        // This is what sets it apart from Adam, which is tied to the coordinate axes.
        Tensor rotation = linalg.qr(Check.Normal(0, 4, 4)).Q;
        using Soap plain = new(zeros(4, 5, 3, 3)), turned = new(zeros(4, 5, 3, 3));
        for (int step = 0; step < 4; step++)
        {
            Tensor gradient = Check.Normal(step + 1, 4, 5, 3, 3);
            Check.Close(Turn(plain.Direction(gradient, step)), turned.Direction(Turn(gradient), step), 0.02);
        }

        Tensor Turn(Tensor kernels) => einsum("ab,bcde->acde", rotation, kernels);
    }

    [Fact]
    public void A_non_finite_loss_leaves_the_weights_as_they_were()
    {
        using LearnedScheme scheme = Tiny.Create();
        using var trainer = new Trainer(
            scheme, EllipseExamples(Small), Recipe.Fast with { Loss = (image, _) => image.sum() / 0 });
        Assert.Throws<NotFiniteNumberException>(() => trainer.Step(0));
        Check.Close(Weights(Tiny.Create()), Weights(scheme), 0);
    }

    [Fact]
    public void An_error_in_a_users_adjoint_reaches_the_caller_and_does_not_abort_the_process()
    {
        using LearnedScheme scheme = Tiny.Create();
        using var trainer = new Trainer(
            scheme, EllipseExamples(Small), Recipe.Fast with { Loss = (image, _) => new Faulty().Apply(image) });
        Assert.Throws<NotSupportedException>(() => trainer.Step(0));
    }

    [Fact]
    public void Steps_leave_no_tensor_behind()
    {
        using LearnedScheme scheme = Tiny.Create();
        using var trainer = new Trainer(scheme, EllipseExamples(SmallCounts));
        trainer.Run(2);
        long alive = DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount;
        trainer.Run(25);
        Assert.Equal(alive, DisposeScopeManager.Statistics.TensorStatistics.ThreadTotalLiveCount);
    }

    [Fact]
    public void The_supremum_loss_is_the_largest_error_and_training_lowers_it()
    {
        Func<Random, Example> draw = EllipseExamples(Small);
        Example unseen = draw(new Random(5));
        Tensor off = unseen.Truth + 0.1f;
        off[0, 3, 4] -= 0.6f;
        Assert.Equal(0.5, Losses.Supremum(off, unseen).item<float>(), 1e-6);

        using LearnedScheme scheme = Tiny.Create();
        double before = MeanLoss();
        using var trainer = new Trainer(
            scheme, draw, Recipe.Fast with { Loss = Losses.Supremum, BatchSize = 2, LearningRate = 1e-2 });
        trainer.Run(150);
        Assert.True(MeanLoss() < 0.97 * before, $"The loss went from {before} to {MeanLoss()}.");

        double MeanLoss() => Enumerable.Range(0, 10).Select(seed => draw(new Random(seed)))
            .Average(example => Losses.Supremum(scheme.Solve(example.Problem, example.Data), example).item<float>());
    }

    [Fact]
    public void The_loss_across_scales_counts_a_broad_error_for_more_than_a_fine_one()
    {
        Example example = EllipseExamples(Small)(new Random(5));
        Tensor checkered = 1 - 2 * ((arange(32) + arange(32).view(-1, 1)) % 2).@float();

        // A constant keeps its mean square on every grid, and 1 + 2 + 4 + 8 + 16 is 31.
        Assert.Equal(Math.Log(0.01), Losses.AcrossScales(example.Truth + 0.1 * checkered, example).ToSingle(), 1e-4);
        Assert.Equal(Math.Log(0.01 * Math.Sqrt(31)), Losses.AcrossScales(example.Truth + 0.1, example).ToSingle(), 1e-4);
    }

    [Fact]
    public void Training_with_no_true_images_beats_tuned_FBP_on_unseen_data()
    {
        Func<Random, Example> draw = EllipseExamples(Small);
        using var model = new Model((Tiny with { Iterations = 4, DataGradientScale = 10 }).Create(), Small);
        Loss loss = TvWeight.UnsupervisedLoss(model.Card, draw(new Random(9)).Data[0]);
        using (var trainer = new Trainer(
            model.Scheme, random => draw(random) with { Truth = null }, Recipe.Fast with { Loss = loss, LearningRate = 1e-2 }))
        {
            trainer.Run(250);
        }

        var trial = new Trial(
            new SliceSystem(Small),
            4,
            index => draw(new Random(index)) is var e ? TrialCase.WithTruth(e.Data[0], e.Truth[0]) : null);
        var fbp = new FbpReconstructor(Small, FbpFilter.Hann, new BaselineTuning(trial, (_, _) => { }).FbpCutoff(FbpFilter.Hann));
        (double learned, double baseline) = (Psnr(new LearnedReconstructor(model, Small)), Psnr(fbp));
        Assert.True(learned > baseline + 1, $"Learned has {learned} dB and FBP {baseline}.");

        double Psnr(IReconstructor method) => trial.Run(method, (_, _) => { }).Score.Merit;
    }

    private static Tensor Weights(LearnedScheme scheme) => cat([.. scheme.parameters().Select(parameter => parameter.flatten())]);

    private sealed class Faulty : LinearOperator
    {
        protected override Tensor Multiply(Tensor x) => x * 2;

        protected override Tensor MultiplyAdjoint(Tensor y) => throw new NotSupportedException();
    }
}
