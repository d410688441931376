namespace LearnedGradient;

/// <summary>Filtered back-projection of line integrals, or of the logarithm of counts.</summary>
/// <param name="acquisition">How the data were measured.</param>
/// <param name="filter">The window on the ramp.</param>
/// <param name="cutoff">Where the window ends, as a fraction of the Nyquist frequency.</param>
public sealed class FbpReconstructor(Acquisition acquisition, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
    : IReconstructor
{
    private readonly FilteredBackProjection fbp = new(acquisition.Geometry, filter, cutoff);

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) =>
        Reconstructors.Run(acquisition.Geometry, data, batch => fbp.Apply(acquisition.LineIntegrals(batch)));
}
