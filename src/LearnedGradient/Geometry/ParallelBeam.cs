namespace LearnedGradient;

/// <summary>Parallel rays: at angle t, the point (x, y) falls on <c>u = x cos t + y sin t</c>.</summary>
public sealed record ParallelBeam : ScanGeometry
{
    /// <summary>Creates the geometry. The default image is square, and has as many columns as the detector.</summary>
    public ParallelBeam(Angles angles, Detector detector, ImageGrid? image = null)
        : base(angles, detector, image ?? ImageFor(detector, 1))
    {
    }

    internal override double Magnification => 1;

    internal override double Divergence => 0;

    internal override ScanGeometry With(Angles? angles = null, Detector? detector = null, ImageGrid? image = null) =>
        new ParallelBeam(angles ?? Angles, detector ?? Detector, image ?? Image);
}
