namespace LearnedGradient.Cuda.Tests;

/// <summary>Whole methods away from the CPU's path. The lazy device shows whether any tensor is left behind on the CPU.</summary>
public class DeviceTests
{
    private static readonly Acquisition[] Acquisitions = [new(Scans.Fan), new(Scans.Fan, new PhotonCounts(1000, 0.1))];

    private static readonly LearnedGradientDescent Descent = new() { Iterations = 2, Width = 4, Memory = 2, Depth = 2 };

    [Theory, InlineData(Hardware.LazyDevice), OnGpu]
    public void A_tensor_left_on_the_CPU_would_be_noticed(Hardware hardware)
    {
        Assert.ThrowsAny<Exception>(() => Rig.On(hardware, device => ones(3, device: device) * ones(3)));
        Assert.ThrowsAny<Exception>(() => Rig.On(hardware, device => ones(3, device: device).add_(ones(3))));
        Assert.ThrowsAny<Exception>(() => Rig.On(hardware, device => cat([ones(3, device: device), ones(3)])));
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.LazyDevice), OnGpu]
    public void Reconstructors_match_the_CPU(Hardware hardware)
    {
        foreach (Acquisition acquisition in Acquisitions)
        {
            Func<Device, IReconstructor>[] methods =
            [
                _ => new FbpReconstructor(acquisition),
                _ => new TvReconstructor(acquisition, new TvOptions { Iterations = 2 }),
                _ => new TvReconstructor(acquisition, new TvOptions { Iterations = 2, Weight = 0.1 }),
                device => new LearnedReconstructor(new Model(Descent.Create().to(device)), acquisition),
            ];
            foreach (Func<Device, IReconstructor> method in methods)
                Rig.AssertMatchesCpu(hardware, device => method(device).Reconstruct(Draw(acquisition, device).Data));
        }
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.LazyDevice), OnGpu]
    public void Schemes_match_the_CPU(Hardware hardware)
    {
        foreach (Acquisition acquisition in Acquisitions)
            AssertSchemesMatch(hardware, acquisition, (scheme, example) => scheme.Solve(example.Problem, example.Data));
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.LazyDevice), OnGpu]
    public void Gradients_through_schemes_match_the_CPU(Hardware hardware)
    {
        // The lazy device cannot differentiate Beer-Lambert's clamp.
        foreach (Acquisition acquisition in Acquisitions.Where(scan => scan.Counts is null || hardware != Hardware.LazyDevice))
        {
            AssertSchemesMatch(hardware, acquisition, (scheme, example) =>
            {
                Tensor image = scheme.Solve(example.Problem, example.Data.requires_grad_());
                return Join(autograd.grad([image.square().sum()], [example.Data, .. scheme.parameters()]));
            });
        }
    }

    [Theory, InlineData(Hardware.CpuAccelerator), InlineData(Hardware.LazyDevice), OnGpu]
    public void A_training_step_matches_the_CPU(Hardware hardware)
    {
        Rig.AssertMatchesCpu(hardware, device => Step(Recipe.Paper with { BatchSize = 1 }, device));

        // SOAP's first eigenvectors are not unique, so only the size of its step can be compared.
        Rig.AssertMatchesCpu(hardware, device => Step(Recipe.Fast, device).norm(), tolerance: 0.5);

        static Tensor Step(Recipe recipe, Device device)
        {
            LearnedScheme scheme = Descent.Create().to(device);
            Tensor before = Join(scheme.parameters());
            recipe = recipe with { LearningRate = 1, Loss = Error };
            using var trainer = new Trainer(scheme, _ => Draw(Acquisitions[0], device), recipe);
            trainer.Step(0);
            return Join(scheme.parameters()) - before;
        }

        // Small, so that RMSProp does not saturate; scaled before the sum, which the lazy device would turn into a double.
        static Tensor Error(Tensor image, Example example) => ((image - example.Truth).square() / 100).sum();
    }

    [Theory, InlineData(Hardware.LazyDevice), OnGpu]
    public void Losses_and_scores_match_the_CPU(Hardware hardware)
    {
        Loss[] measures =
        [
            Losses.LogSquaredError, Losses.Supremum, Losses.Unsupervised(new SmoothedTotalVariation()),
            (image, example) => image * Metrics.Psnr(image, example.Truth) * Metrics.Ssim(image, example.Truth),
        ];
        foreach (Acquisition acquisition in Acquisitions)
        {
            foreach (Loss measure in measures)
            {
                Rig.AssertMatchesCpu(hardware, tolerance: 1e-4, compute: device =>
                {
                    Example example = Draw(acquisition, device);
                    return measure(example.Problem.FirstGuess.Apply(example.Data), example).to(ScalarType.Float32);
                });
            }
        }
    }

    private static void AssertSchemesMatch(Hardware hardware, Acquisition scan, Func<LearnedScheme, Example, Tensor> run)
    {
        Architecture[] architectures =
        [
            Descent with { RegularizerGradients = 2 },
            Tomography.PrimalDual(scan) with { Iterations = 1, Width = 6, Memory = 2, Depth = 2 },
            MultiscaleDescent.Of((2, 1), (1, 1)) with { Width = 4, Memory = 2, Depth = 2 },
        ];
        foreach (Architecture architecture in architectures)
            Rig.AssertMatchesCpu(hardware, device => run(architecture.Create().to(device), Draw(scan, device)));
    }

    private static Example Draw(Acquisition acquisition, Device device)
    {
        InverseProblem problem = Tomography.Problem(acquisition);
        Tensor truth = acquisition.Geometry.Images(1).to(device), clean = problem.Forward.Apply(truth);
        var random = new Random(1);
        Tensor noisy = acquisition.Counts is null ? Noise.Gaussian(clean, 0.05, random) : Noise.Poisson(clean, random);
        return new Example(problem, noisy, truth);
    }

    private static Tensor Join(IEnumerable<Tensor> parts) => cat([.. parts.Select(part => part.detach().flatten())]);
}
