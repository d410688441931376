namespace LearnedGradient;

/// <summary>Filtered back-projection of line integrals, or of the logarithm of counts.</summary>
/// <param name="acquisition">How the data were measured.</param>
/// <param name="filter">The window that apodizes the ramp filter.</param>
/// <param name="cutoff">The filter's cut-off, as a fraction of the Nyquist frequency.</param>
public sealed class FbpReconstructor(Acquisition acquisition, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
    : IReconstructor
{
    // For a slab: the caller's data, and the volume twice. A group of views has three copies, which together are at most as large
    // as the volume or as three of the least group. The gaps that these leave in the heap took up to three volumes more.
    private static readonly BlockCost Cost = new(BytesPerPixel: 60, BytesPerVoxel: 6 * sizeof(float), BytesPerRay: sizeof(float))
    {
        FixedBytes = 3L * Fdk.RaysInGroup * sizeof(float),
    };

    private readonly Algorithm algorithm = AlgorithmFor(filter, cutoff);

    /// <summary>The settings that all methods have in common.</summary>
    public ReconstructionSettings Settings { get; init; } = new();

    private GuardedReconstructor Guarded => field ??= new(new SliceSystem(acquisition) { Settings = Settings }, algorithm);

    /// <inheritdoc/>
    public Tensor Reconstruct(Tensor data) => Guarded.Reconstruct(data);

    /// <summary>FBP is linear and works out each pixel by itself, so neither sign nor overhang troubles it.</summary>
    internal static Algorithm AlgorithmFor(FbpFilter filter, double cutoff)
    {
        Func<double, double> window = RampFilter.Window(filter, cutoff);
        return new(Flaws.Truncation, Cost, system =>
        {
            LinearOperator fbp = system.Fbp(window);
            return (data, _) => fbp.Apply(system.Slice.LineIntegrals(data));
        });
    }
}
