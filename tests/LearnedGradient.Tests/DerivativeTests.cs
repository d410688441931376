namespace LearnedGradient.Tests;

public class DerivativeTests : TensorTest
{
    private static Tensor Doubles(int seed) => Check.Normal(seed, 2, 7, 9).to(ScalarType.Float64);

    [Fact]
    public void Discrepancies_have_the_gradient_of_their_value()
    {
        Tensor predicted = Doubles(0).exp(), measured = (Doubles(1) * 2).floor().relu();
        foreach (Discrepancy discrepancy in new Discrepancy[] { new L2Discrepancy(0.3), new KullbackLeibler(0.3) })
        {
            Check.Gradient(y => discrepancy.Value(y, measured), predicted, discrepancy.Gradient(predicted, measured), 1e-5, 1e-6);
            Check.Autograd(y => discrepancy.Value(y, measured), predicted, 1e-5, 1e-6);
            Check.Autograd(y => discrepancy.Gradient(y, measured), predicted, 1e-5, 1e-6);
        }
    }

    [Fact]
    public void Discrepancies_have_their_textbook_values()
    {
        Tensor predicted = tensor(new[,] { { 2f, 3f } }), measured = tensor(new[,] { { 4f, 0f } });
        Assert.Equal((4 + 9) / 2.0, new L2Discrepancy().Value(predicted, measured).item<float>(), 1e-6);
        Assert.Equal(2 - 4 + 4 * Math.Log(2) + 3, new KullbackLeibler().Value(predicted, measured).item<float>(), 1e-6);
    }

    [Fact]
    public void Regularizers_have_the_gradient_of_their_value()
    {
        Tensor x = Doubles(0);
        foreach (Regularizer regularizer in new Regularizer[] { new DirichletEnergy(4), new SmoothedTotalVariation(0.5, 0.1) })
        {
            Check.Gradient(regularizer.Value, x, regularizer.Gradient(x), 1e-5, 1e-6);
            Check.Autograd(regularizer.Gradient, x, 1e-5, 1e-6);
        }
    }

    [Fact]
    public void The_Dirichlet_gradient_is_the_negative_five_point_Laplacian()
    {
        Tensor x = Check.Normal(0, 1, 5, 6), stencil = Tensors.From([0, -1, 0, -1, 4, -1, 0, -1, 0], 1, 1, 3, 3);
        Check.Close(nn.functional.conv2d(x.unsqueeze(0), stencil, padding: [1, 1])[0], new DirichletEnergy().Gradient(x), 1e-6);
    }

    [Fact]
    public void Autograd_differentiates_every_operator()
    {
        var a = new RayTransform(SmallCounts.Geometry);
        var absorption = new BeerLambert(SmallCounts.Counts);
        Tensor image = Check.Normal(0, 2, 32, 32) * 0.1, sinogram = Check.Normal(1, 2, 48, 56);
        foreach (Operator op in new[] { a, new SpatialGradient(), a.Then(absorption) })
            Check.Autograd(op.Apply, image, 0.05, 2e-3);
        foreach (Operator op in new Operator[] { a.Adjoint, new FilteredBackProjection(a.Geometry, FbpFilter.Hann), absorption })
            Check.Autograd(op.Apply, sinogram, 1, 2e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_data_gradient_is_right_and_can_be_differentiated_in_turn(bool counts)
    {
        Example example = EllipseExamples(counts ? SmallCounts : Small)(new Random(1));
        (InverseProblem problem, Tensor data) = (example.Problem, example.Data);
        Tensor x = example.Truth * 0.7;
        Check.Gradient(
            at => problem.Discrepancy.Value(problem.Forward.Apply(at), data), x, problem.DataGradient(x, data), 0.02, 5e-3);
        Check.Autograd(at => problem.DataGradient(at, data), x, 0.05, 5e-3);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_ray_transform_is_differentiable_in_its_center_shifts_and_angles(bool fan)
    {
        ScanGeometry geometry = (fan ? SmallCounts : Small).Geometry;
        var transform = new AdjustableRayTransform(geometry);
        Tensor image = GaussianBlur.Blur(Phantoms.SheppLogan(geometry.Image), 2), some = Check.Normal(0, geometry.Angles.Count);
        Tensor center = tensor([(float)geometry.Detector.Center + 1.3f]);
        Check.Autograd(at => transform.Apply(image, at, some, some), center, 0.02, 0.02);
        Check.Autograd(at => transform.Apply(image, center, at, some), some, 0.05, 0.01);
        Check.Autograd(at => transform.Apply(image, center, some, at), some, 1, 0.02);
        Check.Autograd(at => transform.Apply(at, center, some, some), image, 0.5, 2e-3);

        // The adjustments mean what the geometry's own numbers do.
        ScanGeometry moved = geometry.With(
            Angles.FromDegrees(geometry.Angles.Select(angle => angle + 5)),
            new Detector(geometry.Detector.Count, geometry.Detector.Spacing, geometry.Detector.Center + 1.8));
        Check.Close(
            new RayTransform(moved).Apply(image),
            transform.Apply(image, center, 0.5 * ones_like(some), 5 * ones_like(some)),
            5e-3);
    }

    [Fact]
    public void A_users_operator_gets_its_derivatives_from_autograd()
    {
        var problem = new InverseProblem(Operator.From(x => x.pow(3)), new L2Discrepancy(), [], Operator.From(g => g));
        (Tensor x, Tensor data) = (Doubles(0), Doubles(1));
        using (no_grad())
            Check.Close((x.pow(3) - data) * 3 * x.square(), problem.DataGradient(x, data), 1e-12);
        Check.Autograd(at => problem.DataGradient(at, data), x, 1e-5, 1e-6);
    }

    [Fact]
    public void The_heads_gradient_has_the_papers_scale()
    {
        ProblemWeights weights = ProblemWeights.For(PaperProblems.Heads);
        Assert.Equal(Math.Tau / 1000 * 0.72 / 0.25 / 10_000, weights.Discrepancy, 1e-12);
        Assert.Equal(4, weights.Dirichlet);
    }
}
