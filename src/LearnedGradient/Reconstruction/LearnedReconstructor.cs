namespace LearnedGradient;

/// <summary>Reconstructs with a trained model, which must be on the device of the data.</summary>
/// <param name="model">The model. It stays the caller's to dispose.</param>
/// <param name="acquisition">How the data were measured.</param>
public sealed class LearnedReconstructor(Model model, Acquisition acquisition) : IReconstructor
{
    // The sigma, in cells, of the blur that keeps the last correction from bringing noise back. Model files depend on it.
    private const double BiasWidth = 8;

    private readonly InverseProblem problem = model.Card.Pose(acquisition);

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Reconstruct(data, observe: null);

    internal Tensor Reconstruct(Tensor data, Action<Tensor>? observe) =>
        Reconstructors.Run(acquisition.Geometry, data, batch =>
        {
            Tensor images = model.Scheme.Solve(problem, batch, observe);
            return model.Scheme.Architecture is MultiscaleDescent ? WithoutBias(images, batch) : images;
        });

    /// <summary>A network leaves faint, smooth errors, which the data can measure. This plain step removes them.</summary>
    private Tensor WithoutBias(Tensor images, Tensor data)
    {
        ProblemLevel level = problem.Level!(1);
        Tensor g = level.Restrict.Apply(data), residual = RandomFields.BlurRows(g - level.Forward.Apply(images), BiasWidth);

        // Wiener's factor: the share of the residual's power that is not noise. The blur divides noise power by 2 sqrt(π) σ.
        Tensor noiseToResidual = NoiseEstimate.Sigma(g).view(-1, 1, 1)
            / residual.to(ScalarType.Float64).square().MeanEach().sqrt().clamp_min(1e-300).view(-1, 1, 1);
        Tensor share = (1 - noiseToResidual.square() / (2 * Math.Sqrt(Math.PI) * BiasWidth)).relu().to(g.dtype);
        return images + level.Inverse.Apply(residual * share);
    }
}
