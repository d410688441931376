namespace LearnedGradient;

/// <summary>Filtered back-projection of line integrals, or of the logarithm of counts.</summary>
/// <param name="acquisition">How the data were measured.</param>
/// <param name="filter">The window on the ramp.</param>
/// <param name="cutoff">Where the window ends, as a fraction of the Nyquist frequency.</param>
public sealed class FbpReconstructor(Acquisition acquisition, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
    : IReconstructor, IGuardedReconstructor
{
    private readonly Func<double, double> window = RampFilter.Window(filter, cutoff);

    /// <summary>What all methods can be told.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    // FBP is linear and works out each pixel by itself, so neither sign nor overhang troubles it.
    private Safeguards Guarded => field ??= new Safeguards(acquisition, Flaws.Truncation & ~Settings.Ignore, scan =>
    {
        var fbp = new FilteredBackProjection(scan.Geometry, window, Settings.Projector);
        return (data, _) => fbp.Apply(scan.LineIntegrals(data));
    });

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Guarded.Reconstruct(data, inspect: null);

    Tensor IGuardedReconstructor.Reconstruct(Tensor data, Action<SliceOutcome>? inspect) => Guarded.Reconstruct(data, inspect);
}
