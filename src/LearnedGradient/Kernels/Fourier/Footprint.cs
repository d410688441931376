namespace LearnedGradient.Kernels;

/// <summary>
/// The shadow of a pixel on a parallel view. In both direct projectors it is a triangle, whose spectrum is sinc². Keeping that
/// response, with its aliases, lets a network that was trained with them work with the Fourier projectors.
/// </summary>
/// <param name="HalfWidth">Half of the triangle's base, in the geometry's length unit.</param>
/// <param name="Area">The integral of the triangle.</param>
/// <param name="Narrows">Whether the width shrinks with <c>max(|cos t|, |sin t|)</c>, as in Joseph's method.</param>
internal sealed record Footprint(double HalfWidth, double Area, bool Narrows)
{
    // Where the spectrum ends, in cycles per half width: just short of sinc²'s first zero. At 0.75 networks lose 0.4 dB.
    private const double Cycles = 0.9;

    // It fades out over this much. An abrupt end would ring, and wrap round the detector.
    private const double Fade = 0.1;

    /// <summary>The highest frequency, in cycles per length unit.</summary>
    public double Band => Cycles / HalfWidth;

    /// <summary>The distance beyond which the faded shadow is below 1e-3 of its peak.</summary>
    public double Reach => 16 * HalfWidth;

    /// <summary>That of <see cref="JosephSweep"/>.</summary>
    public static Footprint OfRays(ScanGeometry geometry) =>
        new(geometry.Image.PixelSize, geometry.Image.PixelSize * geometry.Image.PixelSize, Narrows: true);

    /// <summary>That of <see cref="PixelSweep"/>; in a fan, at the axis.</summary>
    public static Footprint OfPixels(ScanGeometry geometry) => new(geometry.SpacingAtAxis, geometry.SpacingAtAxis, Narrows: false);

    public double HalfWidthAt(double sin, double cos) => Narrows ? HalfWidth * Math.Max(Math.Abs(sin), Math.Abs(cos)) : HalfWidth;

    /// <summary>The factor on sinc² at a frequency in cycles per length unit.</summary>
    public double Taper(double frequency) => Math.Pow(double.SinPi(Math.Clamp((Cycles - frequency * HalfWidth) / Fade, 0, 1) / 2), 2);
}
