namespace LearnedGradient.Kernels;

/// <summary>
/// The shadow of a pixel on a parallel view. In both direct projectors it is a triangle, whose spectrum is sinc². Keeping that
/// response, with its aliases, lets a network that was trained with them work with the Fourier projectors.
/// </summary>
/// <param name="Step">The distance between the samples that the direct projector interpolates: pixels or cells.</param>
/// <param name="HalfWidth">Half of the triangle's base. Both are in the geometry's length unit.</param>
/// <param name="Area">The integral of the triangle.</param>
/// <param name="Narrows">Whether the width shrinks with <c>max(|cos t|, |sin t|)</c>, as in Joseph's method.</param>
internal sealed record Footprint(double Step, double HalfWidth, double Area, bool Narrows)
{
    // Where the spectrum ends, in cycles per step: just short of sinc²'s first zero. At 0.75 networks lose 0.4 dB.
    private const double Cycles = 0.9;

    // It fades out over this much. An abrupt end would ring, and wrap round the detector.
    private const double Fade = 0.1;

    /// <summary>The highest frequency, in cycles per length unit.</summary>
    public double Band => Cycles / Step;

    /// <summary>The distance at which the faded shadow has died away.</summary>
    public double Reach => 16 * Step;

    /// <summary>That of <see cref="JosephSweep"/>.</summary>
    public static Footprint OfRays(ScanGeometry geometry)
    {
        double pixel = geometry.Image.PixelSize;
        return new Footprint(pixel, pixel, pixel * pixel, Narrows: true);
    }

    /// <summary>That of <see cref="PixelSweep"/>. In a fan it is what <see cref="FanBackProjector{T}"/> leaves to do.</summary>
    public static Footprint OfPixels(ScanGeometry geometry)
    {
        double width = geometry.SpacingAtAxis / (geometry is FanBeam ? 2 : 1);
        return new Footprint(geometry.SpacingAtAxis, width, width, Narrows: false);
    }

    public double HalfWidthAt(double sin, double cos) => Narrows ? HalfWidth * Math.Max(Math.Abs(sin), Math.Abs(cos)) : HalfWidth;

    /// <summary>The factor on sinc² at a frequency in cycles per length unit.</summary>
    public double Taper(double frequency) => Math.Pow(double.SinPi(Math.Clamp((Cycles - frequency * Step) / Fade, 0, 1) / 2), 2);
}
