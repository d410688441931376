namespace LearnedGradient;

/// <summary>
/// Feldkamp, Davis and Kress's method (FDK), from line integrals <c>[..., detector row, view, column]</c> to volumes in the
/// object's own unit. It weighs uneven angles, short scans and offset detectors as <see cref="FilteredBackProjection"/> does. On
/// a circle, the first and last detector row stand for all beyond them, so an object that is longer than the cone keeps its
/// values to the ends.
/// </summary>
public sealed class Fdk : LinearOperator
{
    /// <summary>
    /// Views pass through in groups of this many rays, or of a third as many as there are voxels, so that the copies made on the
    /// way stay small beside a large scan.
    /// </summary>
    internal const int RaysInGroup = 1 << 24;

    private readonly LinearOperator reconstruct;

    /// <summary>Creates the operator. <paramref name="cutoff"/> is a fraction of the Nyquist frequency, up to 1.</summary>
    /// <exception cref="ArgumentException">The cut-off is out of range, or there are more than 2^30 voxels or rays.</exception>
    public Fdk(ConeBeam geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
        : this(VectorGeometry.Circular(geometry), RampFilter.Window(filter, cutoff))
    {
    }

    /// <summary>
    /// For any views that circle about z. <c>window</c> is a function of the frequency as a fraction of Nyquist's. With a
    /// <c>field</c>, the caller must mask the result by it.
    /// </summary>
    internal Fdk(VectorGeometry geometry, Func<double, double> window, int raysInGroup = RaysInGroup, DiskMask? field = null)
    {
        AxisPanels facing = AxisPanels.For(VolumeLimits.RequireOnePiece(geometry));
        var weights = new FdkWeights(facing);
        int views = geometry.ViewCount, count = (int)((facing.Panels.Rays - 1) / Math.Max(raysInGroup, geometry.Voxels / 3) + 1);

        // A helical view sees a few slices alone, and so do the views of half its stay over one slice.
        count = Math.Min(views, Math.Max(count, geometry.Orbit.IsHelical ? 2 * geometry.Volume.Slices / SlicesOfView() : 1));
        reconstruct = ViewGroups.Join(geometry, [.. Enumerable.Range(0, count)
            .Select(group => Group(new(group * views / count, (group + 1) * views / count)))]).Adjoint;

        int SlicesOfView() => geometry.SlicesMet(geometry.Views[0], geometry.Detector).Count;

        ViewGroup Group(Extent part)
        {
            VectorGeometry panels = facing.Panels.Part(someViews: part.Indices);
            var filter = new FdkFilter(panels, weights, part, window);
            Extent slices =
                (geometry.Orbit.IsHelical ? filter.Padded.SlicesMet() : new(0, int.MaxValue)).Within(geometry.Volume.Slices);
            LinearOperator rest = filter.Then(
                VolumeKernelOperator.Projector(filter.Padded.Part(slices), Discretization.PixelDriven, field: field).Adjoint);
            if (!facing.AreReal)
                rest = VolumeKernelOperator.Resampler(geometry.Part(someViews: part.Indices), panels).Then(rest);
            return new([.. part.Indices], slices, rest.Adjoint);
        }
    }

    /// <inheritdoc/>
    public override Space Domain => reconstruct.Domain;

    /// <inheritdoc/>
    public override Space Range => reconstruct.Range;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => reconstruct.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => reconstruct.Adjoint.Apply(y);
}
