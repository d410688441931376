namespace LearnedGradient;

/// <summary>
/// Minimises <c>‖Ax - g‖² / 2 + λ TV(x)</c> for a cone beam, with TV in voxel differences along all three axes. It solves for
/// all the slices that the rays meet and returns those of the volume, so an object may be longer than the volume.
/// </summary>
public sealed class ConeTvReconstructor : IReconstructor
{
    // The least noise to assume, as a fraction of the mean line integral. It stands for the errors of the voxel model.
    private const double LeastNoise = 0.003;

    // The rows from which the noise is read.
    private const int NoiseRows = 16;

    private readonly ConeBeam geometry;
    private readonly TvOptions options;
    private readonly Extent detectorRows, slices;
    private readonly ConeTransform projection;
    private readonly Fdk firstGuess;

    /// <summary>Sets the method up.</summary>
    /// <param name="geometry">Where the rays pass.</param>
    /// <param name="options">The settings, or null for the defaults. Without a weight, one is chosen for each volume.</param>
    /// <exception cref="ArgumentException">There are more than 2^30 rays, or voxels that they meet.</exception>
    public ConeTvReconstructor(ConeBeam geometry, TvOptions? options = null)
    {
        (this.geometry, this.options) = (geometry, options ?? new TvOptions());
        (ConeBeam needed, detectorRows) = geometry.Slab(new Extent(0, geometry.Volume.Slices));
        (ConeBeam extended, slices) = needed.Extended();
        (projection, firstGuess) = (new ConeTransform(extended), new Fdk(extended, FbpFilter.Hann, 0.5));
    }

    /// <summary>
    /// The solver's iterates, the three parts of its dual field and their temporaries; the data, their dual and the
    /// projector's copies. Slabs must share one <see cref="SuggestWeight"/>, or they differ in smoothness.
    /// </summary>
    internal static SlabCost Cost { get; } =
        new(BytesPerVoxel: 17 * sizeof(float), BytesPerRay: 6 * sizeof(float)) { Overlap = 8, Extends = true };

    /// <summary>
    /// From float32 line integrals <c>[detector row, view, cell]</c> to a volume <c>[slice, row, column]</c>, on the same device.
    /// Dimensions before those are a batch.
    /// </summary>
    public Tensor Reconstruct(Tensor data) => Tensors.Scoped(() =>
    {
        (Space scans, Space volumes) = (Space.ProjectionsOf(geometry), Space.VolumesOf(geometry));
        long[] batch = scans.BatchOf(data);
        using IDisposable inference = no_grad();
        Tensor used = data.reshape([-1, .. scans.Shape]).narrow(1, detectorRows.First, detectorRows.Count);
        float[] weights = [.. used.unbind().Select(scan => (float)(options.Weight ?? SuggestWeight(geometry, scan)))];
        Tensor extended = new ChambollePock(projection, projection.NormBound(data.device), options).Solve(
            ChambollePock.LeastSquares(used), firstGuess.Apply(used), Tensors.From(weights, weights.Length).to(data.device));
        return extended.narrow(1, slices.First, slices.Count).clone().reshape([.. batch, .. volumes.Shape]);
    });

    /// <summary>The λ that is used when none is given, from any of a scan's detector rows as <c>[row, view, cell]</c>.</summary>
    internal static double SuggestWeight(ConeBeam geometry, Tensor rows)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor sample = stack([.. Compute.Spread(NoiseRows, (int)rows.size(0)).Select(row => rows[row])]);
        double sigma = Math.Max(NoiseEstimate.Sigma(sample).mean().ToSingle(), LeastNoise * sample.abs().mean().ToSingle());

        // A voxel meets about one ray for each view, cell and row that it spans; the mean square of a linear weight is 2/3.
        VolumeGrid volume = geometry.Volume;
        double raysInView = volume.PixelSize / geometry.Fan.SpacingAtAxis * volume.SliceSpacing / geometry.RowSpacingAtAxis;
        double columnNorm = volume.PixelSize * 2 / 3 * Math.Sqrt(geometry.Angles.Count * raysInView);

        // λ in units of the noise that Aᵀ brings to a voxel: a rule of thumb, from tuning on simulated scans.
        double perNoise = Math.Clamp(2.0 * geometry.Angles.Count / Math.Max(volume.Rows, volume.Columns), 0.5, 1);
        return Math.Clamp(perNoise * columnNorm * sigma, 1e-12, 1e12);
    }
}
