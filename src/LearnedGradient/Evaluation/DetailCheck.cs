namespace LearnedGradient;

/// <summary>
/// What views that an image has not seen say of its fine detail. A fit cannot: the views that made an image agree with whatever
/// was drawn from their own noise.
/// </summary>
internal static class DetailCheck
{
    /// <summary>
    /// At 0.5 the detail adds as much error as it removes, and the image would be as good without it. This is halfway there.
    /// </summary>
    public const double MinConfirmed = 0.75;

    // In pixels. Fine detail is an image less its Gaussian blur of this sigma.
    private const double DetailSigma = 3;

    // Of the field's radius. Beyond it lie the rim of a truncated object, and the blur of the border.
    private const double Reach = 0.9;

    // Rings are this many frequencies wide, or more in large images, so that each has enough samples for a steady correlation.
    private const int MinRingWidth = 2, MaxRings = 64;

    /// <summary>
    /// The confirmed detail <c>⟨Hx, H r⟩ / ⟨Hx, H B A x⟩</c>, where H keeps the fine detail, and A and B are the projection and
    /// the Ram-Lak FBP of the unseen views. It is 1 for the true object however few those are, less where detail is made up, and
    /// more where the image is too smooth. Null for an image with no detail.
    /// </summary>
    /// <param name="images">x, as one slice or several.</param>
    /// <param name="reference">r: the same slices by Ram-Lak FBP of the unseen views.</param>
    /// <param name="unseen">Those views, as the scan of a slice.</param>
    public static double? Confirmed(Tensor images, Tensor reference, ScanGeometry unseen)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor expected = new RayTransform(unseen, ProjectorKind.Automatic)
            .Then(new FilteredBackProjection(unseen, ProjectorKind.Automatic)).Apply(images);
        Tensor detail = new DiskMask(unseen.Image, Radius(unseen)).Apply(Detail(images));
        double own = Along(expected);
        return own > 0 ? Along(reference) / own : null;

        double Along(Tensor other) => (detail * Detail(other)).@double().sum().ToDouble();

        static Tensor Detail(Tensor values) => values - GaussianBlur.Blur(values, DetailSigma);
    }

    /// <summary>
    /// The shortest period, in pixels, down to which two halves of the views agree: where their Fourier ring correlation falls
    /// under van Heel and Schatz's half-bit curve for good. It is 2 if they agree throughout, and null if they never do.
    /// </summary>
    /// <param name="odd">The Ram-Lak FBP of one half. A linear method adds no agreement of its own.</param>
    /// <param name="even">That of the other.</param>
    /// <param name="geometry">The scan of the slice.</param>
    public static double? Resolution(Tensor odd, Tensor even, ScanGeometry geometry)
    {
        using DisposeScope scope = NewDisposeScope();
        int side = Math.Max(geometry.Image.Rows, geometry.Image.Columns), agreeing = 0;
        int width = Math.Max(MinRingWidth, side / (2 * MaxRings)), rings = side / (2 * width);
        Tensor radius = hypot(Axis(geometry.Image.Rows).view(-1, 1), Axis(geometry.Image.Columns));
        Tensor taper =
            (((radius * geometry.Image.PixelSize / Radius(geometry) - 0.8) / 0.2).clamp(0, 1) * (Math.PI / 2)).cos().square();
        (Tensor a, Tensor b) = (Spectrum(odd), Spectrum(even));
        Tensor frequencies = fft.fftfreq(side) * side;
        Tensor ring = (hypot(frequencies.view(-1, 1), frequencies) / width).@long().clamp_max(rings).flatten();
        (Tensor samples, Tensor correlation) = (Sum(ones_like(a)) / 2, Sum(a * b) / (Sum(a * a) * Sum(b * b)).sqrt());

        // One ring may dip where the object's own spectrum has a zero, so it takes two in a row.
        float[] margins =
            (correlation - (0.2071 + 1.9102 / samples.sqrt()) / (1.2071 + 0.9102 / samples.sqrt())).@float().ToFloats();
        while (agreeing < rings && (margins[agreeing] > 0 || (agreeing + 1 < rings && margins[agreeing + 1] > 0)))
            agreeing++;
        return agreeing == 0 ? null : agreeing == rings ? 2 : (double)side / (agreeing * width);

        static Tensor Axis(int count) => arange(count, ScalarType.Float32) - (count - 1) / 2.0;

        Tensor Spectrum(Tensor image) => fft.fft2(image.cpu() * taper, [side, side]).view_as_real().@double();

        // Over each ring. Half of its samples mirror the others, and so do not count as independent.
        Tensor Sum(Tensor values) => ring.bincount(values.mean([-1]).flatten(), rings + 1);
    }

    private static double Radius(ScanGeometry geometry) => Reach * Math.Min(geometry.FieldOfView, geometry.Image.InscribedRadius);
}
