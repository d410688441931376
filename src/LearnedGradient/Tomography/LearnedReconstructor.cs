namespace LearnedGradient;

/// <summary>Reconstructs with a trained model, which must be on the device of the data.</summary>
/// <param name="model">The model. It stays the caller's to dispose.</param>
/// <param name="acquisition">How the data were measured.</param>
public sealed class LearnedReconstructor(Model model, Acquisition acquisition) : IReconstructor
{
    private readonly InverseProblem problem = model.Card.Pose(acquisition);

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Reconstruct(data, observe: null);

    internal Tensor Reconstruct(Tensor data, Action<Tensor>? observe) =>
        Reconstructors.Run(acquisition.Geometry, data, batch =>
            model.Scheme.Finish(problem, batch, model.Scheme.Solve(problem, batch, observe)));
}
