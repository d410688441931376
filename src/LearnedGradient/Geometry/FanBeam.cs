namespace LearnedGradient;

/// <summary>
/// A point source at distance R from the axis and D from a flat detector: at angle t, the point (x, y) falls on
/// <c>u = D (x cos t + y sin t) / (R - x sin t + y cos t)</c>.
/// </summary>
public sealed record FanBeam : ScanGeometry
{
    /// <summary>Creates the geometry. The default image is square, with a pixel for each cell as seen at the axis.</summary>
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

    /// <summary>R, in the geometry's length unit.</summary>
    public double SourceToAxis { get; }

    /// <summary>D, in the geometry's length unit.</summary>
    public double SourceToDetector { get; }

    internal override double Magnification { get; }

    internal override double Divergence => 1 / SourceToAxis;

    internal override ScanGeometry With(Angles? angles = null, Detector? detector = null, ImageGrid? image = null) =>
        new FanBeam(angles ?? Angles, detector ?? Detector, SourceToAxis, SourceToDetector, image ?? Image);

    private static double CheckedMagnification(double sourceToAxis, double sourceToDetector)
    {
        Require.Positive(sourceToAxis, "source-to-axis distance");
        Require.Positive(sourceToDetector, "source-to-detector distance");
        return sourceToDetector >= sourceToAxis
            ? sourceToDetector / sourceToAxis
            : throw new ArgumentException(
                $"The source-to-detector distance, {sourceToDetector}, is less than the source-to-axis distance, " +
                $"{sourceToAxis}. Measure both from the source.");
    }
}
