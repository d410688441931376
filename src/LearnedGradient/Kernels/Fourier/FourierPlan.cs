namespace LearnedGradient.Kernels;

/// <summary>Puts the projector of N² log N cost together for a geometry, and says beforehand what it will cost.</summary>
internal sealed class FourierPlan
{
    // The most floats in one working array: 1 GB.
    private const double MostFloats = 1 << 28;

    private readonly ScanGeometry geometry;
    private readonly Footprint footprint;
    private readonly ViewFilter? filter;

    /// <summary>Plans the ray transform; or, given a filter, the transpose of FBP.</summary>
    public FourierPlan(ScanGeometry geometry, ViewFilter? filter = null)
    {
        (this.geometry, this.filter) = (geometry, filter);
        footprint = filter is null ? Footprint.OfRays(geometry) : Footprint.OfPixels(geometry);
        (ImageGrid grid, Detector detector) = (geometry.Image, geometry.Detector);
        (double views, double cells, double spacing) = (geometry.Angles.Count, detector.Count, geometry.SpacingAtAxis);
        double reach = Math.Max(detector.Center, cells - 1 - detector.Center) * spacing, rays = 0;
        if (geometry is FanBeam fan)
        {
            (rays, (views, cells, spacing)) = (views * cells, FanRebinning.Density(fan, footprint));
            reach = cells * spacing / 2;
        }

        // Complex numbers: on the views' lines, in the views' transforms, and in the half-plane.
        double period = reach + grid.Radius + footprint.Reach, lines = RealLines.Count * Math.Ceiling(views / RealLines.Count);
        double samples = lines * period * footprint.Band, transformed = lines * period / spacing / 2;
        double plane = (KaiserBessel.Oversampling * grid.Rows * footprint.Band * grid.PixelSize + ImageSpectrum.StripLanes)
            * Math.Max(grid.Columns, RealLines.Count);
        Fits = 2 * Math.Max(samples, Math.Max(transformed, plane)) <= MostFloats && period * footprint.Band < 1 << 16;
        double gridding = 6 * samples + 4 * transformed + 3 * plane, rebinning = 6 * rays;
        Nanoseconds = geometry is FanBeam && filter is not null
            ? FanBackProjector<Float1>.Terms * gridding + 2 * rebinning
            : gridding + rebinning;
    }

    /// <summary>Whether the working memory is within reason. Pixels and cells of very different sizes need too much.</summary>
    public bool Fits { get; }

    /// <summary>About the nanoseconds for a slice on one core, as fitted on Zen 5. Only ratios of such times matter.</summary>
    public double Nanoseconds { get; }

    public ISliceProjector Build(int vectorWidth) => vectorWidth switch
    {
        1 => Build<Float1>(),
        4 => Build<Float4>(),
        8 => Build<Float8>(),
        _ => Build<Float16>(),
    };

    private ISliceProjector Build<T>()
        where T : unmanaged, ISimd<T>
    {
        ISliceProjector projector = geometry is not FanBeam fan ? new Gridding<T>(ParallelViews.Of(geometry), footprint)
            : filter is null ? new FanProjector<T>(fan, footprint)
            : new FanBackProjector<T>(fan, footprint);
        return filter is null ? projector : new FilteredProjector<T>(geometry, filter, projector);
    }
}
