namespace LearnedGradient.Tests;

/// <summary>What holds for operators and problems of any kind, not of CT alone.</summary>
public class OperatorTests : TensorTest
{
    [Fact]
    public void A_volume_does_not_pass_for_a_batch_of_slices()
    {
        var volumes = new Scaling(ones(5, 32, 32));
        var slices = new RayTransform(Small.Geometry);
        Assert.Contains("[..., 5, 32, 32] cannot feed", Assert.Throws<ArgumentException>(() => volumes.Then(slices)).Message);
        Assert.Throws<ArgumentException>(() => slices.Adjoint.Then(volumes));
        Assert.Throws<ArgumentException>(() => volumes.Then(new SpatialGradient()));
        Assert.Throws<ArgumentException>(() => volumes.Apply(ones(32, 32)));
        Assert.Throws<ArgumentException>(() => volumes.Adjoint.Apply(ones(1, 32, 32)));
        Assert.Equal([3, 5, 32, 32], volumes.Then(volumes).Apply(ones(3, 5, 32, 32)).shape);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void An_operators_own_parameter_gets_its_gradient_also_behind_a_kernel(bool inputNeedsGradient)
    {
        Tensor x = Check.Normal(0, 2, 32, 32).requires_grad_(inputNeedsGradient);
        var projection = new RayTransform(Small.Geometry);
        Check.Autograd(gains => new Scaling(gains).Then(projection).Apply(x), Check.Normal(1, 32, 32), 0.1, 2e-3);
        Check.Autograd(gains => projection.Then(new Scaling(gains)).Adjoint.Apply(projection.Apply(x)), ones(12, 46), 0.1, 2e-3);
        Check.Autograd(new Scaling(Check.Normal(1, 32, 32).requires_grad_()).Then(projection).Apply, x.detach(), 0.1, 2e-3);
    }

    // A plateau of height 1 and n pixels with an edge of e, alone, sinks to 1 - λ e / n.
    [Theory]
    [InlineData(2, 1 - 0.2 * 16 / 16)]
    [InlineData(3, 1 - 0.2 * 96 / 64)]
    public void Chambolle_Pock_lowers_a_block_as_theory_says_in_two_and_three_dimensions(int axes, double height)
    {
        long[] shape = [.. Enumerable.Repeat(10L, axes)];
        Tensor block = nn.functional.pad(ones([1, .. shape.Select(_ => 4L)]), [.. Enumerable.Repeat(3L, 2 * axes)]);
        var solver = new ChambollePock(new Scaling(ones(shape)), 1, new TvOptions { Weight = 0.2, Iterations = 12000 });
        Check.Close(block * height, solver.Solve(block, zeros_like(block)), 2e-3);
    }

    [Theory]
    [InlineData(2, false)]
    [InlineData(2, true)]
    [InlineData(3, false)]
    [InlineData(3, true)]
    public void The_solvers_kernel_takes_the_steps_that_libtorch_takes_in_float64(int axes, bool isotropic)
    {
        Tensor data = Check.Normal(0, [2, .. new long[] { 5, 11, 21 }[^axes..]]);
        var solver = new ChambollePock(
            new Scaling(ones(data.shape[1..])),
            1,
            new TvOptions { Weight = 0.3, Iterations = 40, Isotropic = isotropic, NonNegative = isotropic });
        Check.Close(solver.Solve(data.@double(), data.@double()), solver.Solve(data, data), 1e-4);
    }

    [Fact]
    public void Chambolle_Pock_inverts_an_operator_that_is_not_linear()
    {
        Tensor truth = Phantoms.SheppLogan(new ImageGrid(24, 24)).relu().unsqueeze(0);
        var solver = new ChambollePock(Operator.From(tanh), 1, new TvOptions { Weight = 1e-6, Iterations = 1000 });
        Check.Close(truth, solver.Solve(truth.tanh(), zeros_like(truth)), 2e-3);
    }

    [Fact]
    public void The_multiscale_scheme_learns_to_fill_in_missing_pixels()
    {
        var grid = new ImageGrid(24, 24);
        Tensor seen = (Check.Normal(0, 24, 24) > 0).@float();
        var mask = new Scaling(seen);
        var problem = new InverseProblem(mask, new L2Discrepancy(), [], mask)
        {
            Levels = new[] { null, Level(1), Level(2) }.ElementAt,
        };
        using LearnedScheme scheme = (MultiscaleDescent.Of((2, 1), (1, 2)) with { Width = 8 }).Create();
        using (var trainer = new Trainer(scheme, Draw, Recipe.Fast with { LearningRate = 1e-2 }))
            trainer.Run(150);

        Example unseen = Draw(new Random(5));
        Assert.True(Metrics.Psnr(scheme.Solve(problem, unseen.Data), unseen.Truth) > Metrics.Psnr(unseen.Data, unseen.Truth) + 6);

        ProblemLevel Level(int scale)
        {
            var share = new Scaling(Pool(seen.unsqueeze(0), scale)[0]);
            return new ProblemLevel(Operator.From(data => Pool(data, scale)), share, share);
        }

        static Tensor Pool(Tensor images, int scale) => nn.functional.avg_pool2d(images, scale, scale);

        Example Draw(Random random)
        {
            Tensor truth = Phantoms.RandomEllipses(grid, random).unsqueeze(0);
            return new Example(problem, mask.Apply(truth), truth);
        }
    }

    private sealed class Scaling(Tensor gains) : LinearOperator
    {
        public override Space Domain => new("arrays", gains.shape);

        public override Space Range => Domain;

        protected override Tensor Multiply(Tensor x) => x * gains;

        protected override Tensor MultiplyAdjoint(Tensor y) => y * gains;
    }
}
