namespace LearnedGradient.Tests;

public class SchemeTests : TensorTest
{
    public static TheoryData<string, bool> Schemes
    {
        get
        {
            var cases = new TheoryData<string, bool>();
            foreach (string name in new[] { "gradient", "primal-dual", "multiscale", "adaptive" })
            {
                cases.Add(name, false);
                cases.Add(name, true);
            }

            return cases;
        }
    }

    [Fact]
    public void The_default_scheme_has_the_papers_weights_and_initialisation()
    {
        using LearnedScheme scheme = new LearnedGradientDescent().Create(0, Recipe.Paper);
        Assert.Equal(13_318, scheme.parameters().Sum(parameter => parameter.numel()));
        Assert.Equal(Math.Sqrt(2.0 / (288 + 54)), scheme.get_parameter("update.weight3").std().item<float>(), 0.003);
        Check.Close(full(1, 32, 0.01f), scheme.get_parameter("update.bias2"), 0);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void The_gradient_through_the_whole_scheme_matches_finite_differences(string name, bool counts)
    {
        Acquisition acquisition = counts ? SmallCounts : Small;
        using LearnedScheme scheme = Tiny(name, acquisition).Create(1, lastLayerGain: 0.5);
        Example example = EllipseExamples(acquisition)(new Random(0));
        foreach (Tensor parameter in scheme.parameters().Where(parameter => parameter.dim() == 5))
        {
            Tensor start = parameter.detach().clone(), gradient = autograd.grad([Loss()], [parameter])[0];
            Check.Gradient(LossAt, start, gradient, 2e-3, 0.02);
            LossAt(start);

            Tensor LossAt(Tensor values)
            {
                using IDisposable editing = no_grad();
                parameter.copy_(values);
                return Loss();
            }
        }

        Tensor Loss() => Losses.SquaredError(scheme.Solve(example.Problem, example.Data).@double(), example);
    }

    [Theory]
    [MemberData(nameof(Schemes))]
    public void A_short_training_beats_the_first_guess_on_unseen_data(string name, bool counts)
    {
        Acquisition acquisition = counts ? SmallCounts : Small;
        Func<Random, Example> draw = EllipseExamples(acquisition);
        using LearnedScheme scheme = Tiny(name, acquisition).Create();
        using (var trainer = new Trainer(scheme, draw, Recipe.Fast with { LearningRate = 1e-2 }))
            trainer.Run(120);

        Example unseen = draw(new Random(5));
        double learned = Metrics.Psnr(scheme.Solve(unseen.Problem, unseen.Data), unseen.Truth);
        double guess = Metrics.Psnr(unseen.Problem.FirstGuess.Apply(unseen.Data), unseen.Truth);
        Assert.True(learned > guess + 1.5, $"Learned has {learned} dB and the first guess {guess}.");
    }

    [Fact]
    public void The_untrained_primal_dual_scheme_is_the_classical_solver()
    {
        Example example = EllipseExamples(Small)(new Random(0));
        LearnedPrimalDual settings = Tomography.PrimalDual(Small);
        using LearnedScheme scheme = settings.Create(0, lastLayerGain: 0);
        var a = new RayTransform(Small.Geometry);
        Tensor x = example.Problem.FirstGuess.Apply(example.Data), h = zeros_like(example.Data);
        for (int i = 0; i < 10; i++)
        {
            h = (h + (a.Apply(x) - example.Data) * settings.DataScale) / 2;
            x -= a.Adjoint.Apply(h) * (settings.AdjointScale / 2);
        }

        Check.Close(x, scheme.Solve(example.Problem, example.Data), 1e-4);
    }

    [Theory]
    [MemberData(nameof(Seeds), 12)]
    public void A_scheme_on_levels_takes_any_geometry_and_follows_the_scale_of_each_slice(int seed)
    {
        var acquisition = new Acquisition(RandomGeometry(seed));
        using var model = new Model(seed % 2 == 0
            ? MultiscaleDescent.Of((8, 1), (2, 1), (1, 2)).Create()
            : AdaptiveDescent.Of((8, 1, 0), (2, 1, 1), (1, 1, 1)).Create());
        Tensor data = Check.Normal(seed, acquisition.Geometry.Angles.Count, acquisition.Geometry.Detector.Count) + 2;
        Tensor images =
            new LearnedReconstructor(model, acquisition).Reconstruct(stack([data, data * 1000, data * 1e-9, data * 0]));
        Check.Close(images[0] * 1000, images[1], 1e-4);
        Check.Close(images[0] * 1e-9, images[2], 1e-4);
        Assert.Equal(0, Check.Norm(images[3]));
    }

    [Theory]
    [MemberData(nameof(Seeds), 6)]
    public void A_reconstruction_takes_the_same_steps_as_training_does(int seed)
    {
        var acquisition = new Acquisition(RandomGeometry(seed));
        using var model = new Model(AdaptiveDescent.Of((3, 1, 0), (2, 1, 1), (1, 2, 0)).Create(seed));
        Tensor data = Check.Normal(seed, 2, acquisition.Geometry.Angles.Count, acquisition.Geometry.Detector.Count) + 2;
        Tensor trained = model.Scheme.Solve(model.Card.Pose(acquisition), data).detach();
        Tensor blurred = GaussianBlur.BlurRows(data.@double(), 2.2).@float();
        using IDisposable inference = no_grad();
        Check.Close(trained, model.Scheme.Solve(model.Card.Pose(acquisition), data), 1e-4);
        Check.Close(blurred, GaussianBlur.BlurRows(data, 2.2), 1e-6);
    }

    [Fact]
    public void Solving_leaves_the_callers_data_alive_even_if_the_first_guess_is_the_identity()
    {
        Operator identity = Operator.From(x => x);
        using LearnedScheme scheme = new LearnedGradientDescent { Iterations = 2, RegularizerGradients = 0, Memory = 0 }.Create();
        Tensor data = Check.Normal(0, 1, 8, 8);
        scheme.Solve(new InverseProblem(identity, new L2Discrepancy(), [], identity), data);
        Check.Close(Check.Normal(0, 1, 8, 8), data, 0);
    }

    private static Architecture Tiny(string name, Acquisition acquisition) => name switch
    {
        "gradient" => new LearnedGradientDescent { Iterations = 3, Width = 8, RegularizerGradients = 2, DataGradientScale = 2 },
        "primal-dual" => Tomography.PrimalDual(acquisition) with { Iterations = 3, Width = 8 },
        "adaptive" => AdaptiveDescent.Of((2, 1, 0), (1, 1, 1)) with { Width = 8 },
        _ => MultiscaleDescent.Of((2, 1), (1, 2)) with { Width = 8 },
    };
}
