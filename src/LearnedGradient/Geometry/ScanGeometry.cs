namespace LearnedGradient;

/// <summary>Where the rays of a sinogram <c>[view, detector]</c> pass through an image.</summary>
public abstract record ScanGeometry
{
    private protected ScanGeometry(Angles angles, Detector detector, ImageGrid image)
    {
        if ((long)angles.Count * detector.Count > Limits.SliceValues)
        {
            throw new ArgumentException(
                $"A sinogram may hold {Limits.SliceValues} values, but {angles.Count} views of {detector.Count} cells are more.");
        }

        (Angles, Detector, Image) = (angles, detector, image);
    }

    /// <summary>The angle of each view.</summary>
    public Angles Angles { get; }

    /// <summary>The row of cells that measures each view.</summary>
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

    /// <summary>How far from the axis the ray to a cell passes; negative before the centre.</summary>
    internal double DistanceOfRay(double cell)
    {
        double reach = Detector.Position(cell) / Magnification;
        return reach / double.Hypot(1, reach * Divergence);
    }

    /// <summary>The cell whose ray passes at a distance from the axis: the inverse of <see cref="DistanceOfRay"/>.</summary>
    internal double CellOfRay(double distance) =>
        Detector.Center + distance / Math.Sqrt(1 - distance * Divergence * distance * Divergence) / SpacingAtAxis;

    /// <summary>The first and the last cell on which a grid falls in a view.</summary>
    internal (double First, double Last) ShadowOf(ImageGrid grid, int view)
    {
        (double sin, double cos) = double.SinCosPi(Angles[view] / 180);
        (double first, double last) = (double.MaxValue, double.MinValue);
        for (int corner = 0; corner < 4; corner++)
        {
            (double x, double y) = (grid.X(corner % 2 * grid.Columns - 0.5), grid.Y(corner / 2 * grid.Rows - 0.5));
            double cell = Detector.Center + (x * cos + y * sin) / (1 + Divergence * (y * cos - x * sin)) / SpacingAtAxis;
            (first, last) = (Math.Min(first, cell), Math.Max(last, cell));
        }

        return (first, last);
    }

    /// <summary>The radius of the widest square grid that the source does not pass through.</summary>
    internal double WidestRadius => 0.7 / Divergence;

    /// <summary>Only some of the views.</summary>
    internal ScanGeometry WithViews(IEnumerable<int> views) => With(Angles.FromDegrees(views.Select(view => Angles[view])));

    /// <summary>The same beam with some parts replaced.</summary>
    internal abstract ScanGeometry With(Angles? angles = null, Detector? detector = null, ImageGrid? image = null);

    /// <summary>A square image as wide as the detector, with a pixel for each cell.</summary>
    private protected static ImageGrid ImageFor(Detector detector, double magnification) =>
        new(detector.Count, detector.Count, detector.Spacing / magnification);
}
