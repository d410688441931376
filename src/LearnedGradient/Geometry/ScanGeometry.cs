namespace LearnedGradient;

/// <summary>The geometry of a 2-D scan: where the rays of a sinogram <c>[view, column]</c> pass through an image.</summary>
public abstract record ScanGeometry
{
    // A detector counts as offset if its short side is under this fraction of its long side. Less is a mere misalignment.
    private const double OffsetRatio = 0.6;

    private protected ScanGeometry(Angles angles, Detector detector, ImageGrid image)
    {
        Limits.RequireSinogram(angles.Count, detector.Count);
        (Angles, Detector, Image) = (angles, detector, image);
    }

    /// <summary>The angle of each view.</summary>
    public Angles Angles { get; }

    /// <summary>The row of detector pixels that measures each view.</summary>
    public Detector Detector { get; }

    /// <summary>The pixels of the image.</summary>
    public ImageGrid Image { get; }

    /// <summary>How much larger a length at the axis appears on the detector.</summary>
    internal abstract double Magnification { get; }

    /// <summary>
    /// One over the distance from the source to the axis; zero for parallel rays. With it, one formula serves both beams:
    /// <c>u = Magnification (x cos t + y sin t) / (1 + Divergence (y cos t - x sin t))</c>.
    /// </summary>
    internal abstract double Divergence { get; }

    /// <summary>The detector's spacing scaled back to the axis.</summary>
    internal double SpacingAtAxis => Detector.Spacing / Magnification;

    /// <summary>The distance from the axis of the outermost ray.</summary>
    internal double FieldOfView => Math.Max(-DistanceOfRay(-0.5), DistanceOfRay(Detector.Count - 0.5));

    /// <summary>
    /// Whether the detector lies far to one side, so that it sees half of the object in each half of a full circle.
    /// </summary>
    internal bool HasOffsetDetector =>
        (Detector.Center + 0.5, Detector.Count - 0.5 - Detector.Center) is var (before, after)
        && Math.Min(before, after) / Math.Max(before, after) is > 0 and < OffsetRatio
        && new AngularCoverage(Angles, Math.Tau) is { HasWedge: false, Directions: > 2 };

    /// <summary>Where the ray to a cell crosses the line through the axis that faces the source.</summary>
    internal virtual double ReachOfRay(double cell) => Detector.Position(cell) / Magnification;

    /// <summary>The inverse of <see cref="ReachOfRay"/>.</summary>
    internal virtual double CellAtReach(double reach) => Detector.Center + reach / SpacingAtAxis;

    /// <summary>How far from the axis the ray to a cell passes; negative before the centre.</summary>
    internal double DistanceOfRay(double cell) => ReachOfRay(cell) / double.Hypot(1, ReachOfRay(cell) * Divergence);

    /// <summary>The cell whose ray passes at a distance from the axis: the inverse of <see cref="DistanceOfRay"/>.</summary>
    internal double CellOfRay(double distance) =>
        CellAtReach(distance / Math.Sqrt(1 - distance * Divergence * distance * Divergence));

    /// <summary>The cells that span all that the scan covers: the detector's, or twice the long side of an offset one.</summary>
    internal int CoveredCells => HasOffsetDetector
        ? 2 * (int)Math.Ceiling(Math.Min(FieldOfView, WidestRadius) / SpacingAtAxis)
        : Detector.Count;

    /// <summary>A square image of all that the scan covers, with a pixel for each cell as far as the limit allows.</summary>
    internal ImageGrid CoveredGrid()
    {
        int side = Math.Min(CoveredCells, Limits.ImageSide);
        return new ImageGrid(side, side, SpacingAtAxis * CoveredCells / side);
    }

    /// <summary>The first and the last cell on which a grid falls in a view.</summary>
    internal (double First, double Last) CellsSeeing(ImageGrid grid, int view)
    {
        (double sin, double cos) = double.SinCosPi(Angles[view] / 180);
        (double first, double last) = (double.MaxValue, double.MinValue);
        for (int corner = 0; corner < 4; corner++)
        {
            (double x, double y) = (grid.X(corner % 2 * grid.Columns - 0.5), grid.Y(corner / 2 * grid.Rows - 0.5));
            double cell = CellAtReach((x * cos + y * sin) / (1 + Divergence * (y * cos - x * sin)));
            (first, last) = (Math.Min(first, cell), Math.Max(last, cell));
        }

        return (first, last);
    }

    /// <summary>The radius of the widest square grid that the source does not pass through.</summary>
    internal double WidestRadius => 0.7 / Divergence;

    /// <summary>The same scan with the axis on another cell.</summary>
    internal ScanGeometry WithCenter(double cell) => With(detector: new Detector(Detector.Count, Detector.Spacing, cell));

    /// <summary>Only some of the views.</summary>
    internal ScanGeometry WithViews(IEnumerable<int> views) => With(Angles.FromDegrees(views.Select(view => Angles[view])));

    /// <summary>The scan whose rays the kernels know. It is this one, unless the detector is curved.</summary>
    internal virtual ScanGeometry OnFlatDetector() => this;

    /// <summary>The same beam with some parts replaced.</summary>
    internal abstract ScanGeometry With(Angles? angles = null, Detector? detector = null, ImageGrid? image = null);

    /// <summary>A square image as wide as the detector, with a pixel for each cell.</summary>
    private protected static ImageGrid ImageFor(Detector detector, double magnification) =>
        new(detector.Count, detector.Count, detector.Spacing / magnification);
}
