namespace LearnedGradient;

/// <summary>
/// A quick FBP of the whole field on a small grid, from which to learn about the object before reconstructing it.
/// </summary>
internal sealed class CoarseImage
{
    private readonly int bin;
    private readonly long[] views;

    /// <summary>Plans for a grid of up to about <paramref name="side"/> pixels, and no more views than those need.</summary>
    public CoarseImage(ScanGeometry geometry, int side, int mostViews = Limits.Views)
    {
        bin = Compute.DivideUp(geometry.Detector.Count, side);
        views = [.. Compute.Spread(mostViews, geometry.Angles.Count).Select(view => (long)view)];
        double pixel = geometry.SpacingAtAxis * bin, radius = Math.Min(geometry.FieldOfView, geometry.WidestRadius - pixel);
        int pixels = (int)Math.Clamp(2 * radius / pixel, 1, 3 * side);
        Geometry = geometry.With(
            Angles.FromDegrees(views.Select(view => geometry.Angles[(int)view])),
            geometry.Detector.Binned(bin),
            new ImageGrid(pixels, pixels, pixel));
        Fbp = new FilteredBackProjection(Geometry, FbpFilter.Hann).Then(new DiskMask(Geometry.Image, Geometry.FieldOfView));
    }

    public ScanGeometry Geometry { get; }

    public LinearOperator Fbp { get; }

    /// <summary>The real cells in one of these.</summary>
    public int Bin => bin;

    /// <summary>Whether a part of an object lies well on the other side of zero, even if no whole ray does.</summary>
    public static bool HasBothSigns(ScanGeometry geometry, Tensor lineIntegrals)
    {
        // Streaks and a missing wedge swing below zero too, so the grid is one that the views can fill.
        var coverage = new AngularCoverage(geometry);
        if (coverage.Directions < 24 || (coverage.HasWedge && coverage.Arc < Math.PI) || geometry.Detector.Count < 32)
            return false;

        Tensor image = Of(geometry, lineIntegrals, Math.Min(48, coverage.Directions));
        (float low, float high) = (-image.min().item<float>(), image.max().item<float>());
        return Math.Min(low, high) > 0.15 * Math.Max(low, high);
    }

    public static Tensor Of(ScanGeometry geometry, Tensor lineIntegrals, int side)
    {
        var coarse = new CoarseImage(geometry, side, mostViews: 4 * side);
        return coarse.Fbp.Apply(coarse.Restrict(lineIntegrals));
    }

    /// <summary>From line integrals <c>[batch, view, detector]</c> to those of <see cref="Geometry"/>.</summary>
    public Tensor Restrict(Tensor lineIntegrals) =>
        nn.functional.avg_pool1d(lineIntegrals.index_select(1, tensor(views, device: lineIntegrals.device)), bin, bin);
}
