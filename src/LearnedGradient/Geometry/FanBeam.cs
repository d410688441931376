namespace LearnedGradient;

/// <summary>
/// A fan beam. At angle t, the point (x, y) projects to <c>u = SDD (x cos t + y sin t) / (SOD - x sin t + y cos t)</c> on a flat
/// detector.
/// </summary>
public sealed record FanBeam : ScanGeometry
{
    // Beyond this angle from the central ray, in degrees, a flat detector with the same rays would be many times as wide.
    private const double MaxArcDegrees = 70;

    /// <summary>Creates the geometry. The default image is square, with pixels as wide as a detector pixel at the axis.</summary>
    /// <exception cref="ArgumentException">The detector is nearer than the axis, or the source is inside the image.</exception>
    public FanBeam(Angles angles, Detector detector, double sourceToAxis, double sourceToDetector, ImageGrid? image = null)
        : base(angles, detector, image ?? ImageFor(detector, CheckedMagnification(sourceToAxis, sourceToDetector)))
    {
        Magnification = CheckedMagnification(sourceToAxis, sourceToDetector);
        (SourceToAxis, SourceToDetector) = (sourceToAxis, sourceToDetector);
        if (sourceToAxis <= Image.Radius)
        {
            throw new ArgumentException(
                $"The source, {sourceToAxis} from the axis, passes through the image, whose corners are {Image.Radius:G4} " +
                "from it. Give all lengths in one unit, or use a smaller image.");
        }
    }

    /// <summary>
    /// The source-to-object distance (SOD), from the source to the rotation axis, in the geometry's length unit.
    /// </summary>
    public double SourceToAxis { get; }

    /// <summary>The source-to-detector distance (SDD), in the geometry's length unit.</summary>
    public double SourceToDetector { get; }

    /// <summary>
    /// Whether the detector is an arc about the source, with its spacing measured along the arc. The ray to u then leaves the
    /// central ray at the angle u / SDD.
    /// </summary>
    /// <exception cref="ArgumentException">The arc reaches more than 70 degrees from the central ray.</exception>
    public bool IsCurved
    {
        get;
        init => field = !value || ArcDegrees <= MaxArcDegrees ? value : throw new ArgumentException(
            $"A curved detector may reach {MaxArcDegrees} degrees from the central ray, but this one reaches {ArcDegrees:0}. " +
            "Give all lengths in one unit.");
    }

    internal override double Magnification { get; }

    internal override double Divergence => 1 / SourceToAxis;

    private double ArcDegrees => double.RadiansToDegrees(
        Math.Max(-Detector.Position(0), Detector.Position(Detector.Count - 1)) / SourceToDetector);

    internal override double ReachOfRay(double cell) =>
        IsCurved ? SourceToAxis * Math.Tan(Detector.Position(cell) / SourceToDetector) : base.ReachOfRay(cell);

    internal override double CellAtReach(double reach) =>
        base.CellAtReach(IsCurved ? SourceToAxis * Math.Atan(reach / SourceToAxis) : reach);

    internal override ScanGeometry OnFlatDetector()
    {
        if (!IsCurved)
            return this;

        double first = ReachOfRay(0) / SpacingAtAxis, last = ReachOfRay(Detector.Count - 1) / SpacingAtAxis;
        Extent cells = Extent.Around([first + Detector.Center, last + Detector.Center]);
        return new FanBeam(
            Angles, new Detector(cells.Count, Detector.Spacing, Detector.Center - cells.First), SourceToAxis, SourceToDetector,
            Image);
    }

    internal override ScanGeometry With(Angles? angles = null, Detector? detector = null, ImageGrid? image = null) =>
        new FanBeam(angles ?? Angles, detector ?? Detector, SourceToAxis, SourceToDetector, image ?? Image)
        {
            IsCurved = IsCurved,
        };

    private static double CheckedMagnification(double sourceToAxis, double sourceToDetector)
    {
        Require.Positive(sourceToAxis, "source-to-axis distance (SOD)");
        Require.Positive(sourceToDetector, "source-to-detector distance (SDD)");
        return sourceToDetector >= sourceToAxis
            ? sourceToDetector / sourceToAxis
            : throw new ArgumentException(
                $"The source-to-detector distance (SDD), {sourceToDetector}, is less than the source-to-axis distance (SOD), " +
                $"{sourceToAxis}. Measure both from the source.");
    }
}
