namespace LearnedGradient;

/// <summary><see cref="VolumeReconstructor.Learned"/> for a circular cone beam.</summary>
/// <param name="model">The model, on the device of the data. It stays the caller's to dispose.</param>
/// <param name="geometry">Where the rays pass.</param>
public sealed class ConeLearnedReconstructor(Model model, ConeBeam geometry) : IReconstructor
{
    private readonly VolumeReconstructor volumes = VolumeReconstructor.Learned(model, VectorGeometry.Circular(geometry));

    /// <inheritdoc cref="VolumeReconstructor.Reconstruct"/>
    public Tensor Reconstruct(Tensor data) => volumes.Reconstruct(data);
}

/// <summary><see cref="VolumeReconstructor.Tv"/> for a circular cone beam.</summary>
/// <param name="geometry">Where the rays pass.</param>
/// <param name="options">The settings, or null for the defaults.</param>
public sealed class ConeTvReconstructor(ConeBeam geometry, TvOptions? options = null) : IReconstructor
{
    private readonly VolumeReconstructor volumes = VolumeReconstructor.Tv(VectorGeometry.Circular(geometry), options);

    /// <inheritdoc cref="VolumeReconstructor.Reconstruct"/>
    public Tensor Reconstruct(Tensor data) => volumes.Reconstruct(data);
}

/// <summary><see cref="VolumeReconstructor.Fbp"/> for a circular cone beam.</summary>
/// <param name="geometry">Where the rays pass.</param>
/// <param name="filter">The window that apodizes the ramp filter.</param>
/// <param name="cutoff">The filter's cut-off, as a fraction of the Nyquist frequency.</param>
public sealed class FdkReconstructor(ConeBeam geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1) : IReconstructor
{
    private readonly VolumeReconstructor volumes = VolumeReconstructor.Fbp(VectorGeometry.Circular(geometry), filter, cutoff);

    /// <inheritdoc cref="VolumeReconstructor.Reconstruct"/>
    public Tensor Reconstruct(Tensor data) => volumes.Reconstruct(data);
}
