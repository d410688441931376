namespace LearnedGradient;

/// <summary>FDK, from line integrals <c>[detector row, view, cell]</c> to a volume <c>[slice, row, column]</c>.</summary>
/// <param name="geometry">Where the rays pass.</param>
/// <param name="filter">The window on the ramp.</param>
/// <param name="cutoff">Where the window ends, as a fraction of the Nyquist frequency.</param>
public sealed class FdkReconstructor(ConeBeam geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1) : IReconstructor
{
    private readonly Fdk fdk = new(geometry, filter, cutoff);

    /// <summary>
    /// The caller's data, and the volume twice. A group of views has three copies, each of which is at most as large as the
    /// volume or as the least group. One more volume allows for the gaps that the allocator leaves.
    /// </summary>
    internal static SlabCost Cost { get; } =
        new(BytesPerVoxel: 6 * sizeof(float), BytesPerRay: sizeof(float)) { FixedBytes = 3L * Fdk.RaysInGroup * sizeof(float) };

    /// <summary>Reconstructs float32 data on their device. Dimensions before the last three are a batch.</summary>
    public Tensor Reconstruct(Tensor data)
    {
        using IDisposable inference = no_grad();
        return fdk.Apply(data);
    }
}
