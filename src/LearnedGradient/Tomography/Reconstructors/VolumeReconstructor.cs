namespace LearnedGradient;

/// <summary>
/// Reconstructs the volume of any orbit, from float32 line integrals <c>[detector row, view, column]</c>. As for a slice, the
/// object may be negative or larger than the volume, and its projections may be truncated.
/// </summary>
public sealed class VolumeReconstructor : IReconstructor
{
    private readonly GuardedReconstructor guarded;

    private VolumeReconstructor(VolumeSystem system, Algorithm algorithm, ReconstructionSettings? settings)
    {
        VectorGeometry needed = system.Geometry.Slab(new(0, system.Geometry.Volume.Slices)).Geometry;
        VolumeLimits.RequireOnePiece(algorithm.Cost.Extends ? VolumeLimits.RequireOnePiece(needed).Extended().Geometry : needed);
        guarded = new(system with { Settings = settings ?? new() }, algorithm);
    }

    /// <summary>Reconstructs with a multiscale model, such as the bundled <c>general</c>.</summary>
    /// <param name="model">The model, on the device of the data. It stays the caller's to dispose.</param>
    /// <param name="geometry">Where the rays pass.</param>
    /// <param name="settings">The settings that all methods have in common.</param>
    /// <exception cref="ArgumentException">The model is not multiscale, or the rays or their voxels exceed 2^30.</exception>
    public static VolumeReconstructor Learned(Model model, VectorGeometry geometry, ReconstructionSettings? settings = null) =>
        new VolumeSystem(geometry) is var system && system.Refusal(model.Card) is { } refusal
            ? throw new ArgumentException($"{refusal} Use the bundled model general.")
            : new(system, LearnedReconstructor.AlgorithmFor(model), settings);

    /// <summary>
    /// Reconstructs by minimising <c>‖Ax - g‖² / 2 + λ TV(x)</c>, with TV in voxel differences along all three axes. Without a
    /// weight, one is chosen for each volume.
    /// </summary>
    /// <exception cref="ArgumentException">There are more than 2^30 rays, or voxels that they meet.</exception>
    public static VolumeReconstructor Tv(
        VectorGeometry geometry, TvOptions? options = null, ReconstructionSettings? settings = null) =>
        new(new(geometry), TvReconstructor.AlgorithmFor(options ?? new()), settings);

    /// <summary>
    /// Reconstructs by FDK, with the redundancy weights that a short scan, an offset detector or a helix needs.
    /// </summary>
    /// <param name="geometry">Where the rays pass.</param>
    /// <param name="filter">The window that apodizes the ramp filter.</param>
    /// <param name="cutoff">The filter's cut-off, as a fraction of the Nyquist frequency.</param>
    /// <param name="settings">The settings that all methods have in common.</param>
    /// <exception cref="ArgumentException">
    /// The views do not circle about z, or there are more than 2^30 rays or voxels.
    /// </exception>
    public static VolumeReconstructor Fbp(
        VectorGeometry geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1,
        ReconstructionSettings? settings = null) =>
        new VolumeSystem(geometry) is { HasFbp: true } system
            ? new(system, FbpReconstructor.AlgorithmFor(filter, cutoff), settings)
            : throw AxisPanels.NoFormula();

    /// <summary>
    /// Gives a volume <c>[slice, row, column]</c> on the device of the data. Dimensions before the last three are a batch.
    /// </summary>
    public Tensor Reconstruct(Tensor data) => guarded.Reconstruct(data);
}
