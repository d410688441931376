namespace LearnedGradient;

/// <summary>
/// What a model takes as known, if all its objects are of one material and have limited-angle scans. Every scan is rotated so
/// that the missing wedge is the same, and solved on the model's own grid, which spares the networks much learning.
/// </summary>
/// <param name="Image">The model's grid, in the scans' unit of length. The objects lie within its inscribed circle.</param>
/// <param name="Attenuation">The material's value. Images lie between zero and this.</param>
/// <param name="Hardening">The h with which a line integral p is measured as <c>p - h p²</c>.</param>
public sealed record FixedSetup(ImageGrid Image, double Attenuation, double Hardening = 0)
{
    /// <summary>The share by which scans may differ from the stated attenuation and hardening, and still fit well.</summary>
    internal const double ModelError = 0.02;

    private const double MostZoom = 4;

    /// <summary>The material's value. Images lie between zero and this.</summary>
    public double Attenuation { get; init => field = Require.Positive(value, "attenuation"); } =
        Require.Positive(Attenuation, "attenuation");

    /// <summary>The h with which a line integral p is measured as <c>p - h p²</c>.</summary>
    public double Hardening { get; init => field = Require.NotNegative(value, "hardening"); } =
        Require.NotNegative(Hardening, "hardening");

    internal double Radius => Image.InscribedRadius;

    /// <summary>
    /// Corrects the beam hardening. The scheme takes such data, on <see cref="Image"/>, from an arc whose middle is 0°.
    /// </summary>
    public Tensor Linearize(Tensor measured) =>
        Tensors.Scoped(() => 2 * measured / (1 + (1 - 4 * Hardening * measured).relu().sqrt()));

    /// <summary>The scan as the scheme takes it, and the way back from its images to the scan's own grid.</summary>
    internal (ScanGeometry Geometry, Func<Tensor, Tensor> Restore) Rotate(ScanGeometry scan)
    {
        double[] positions = new AngularCoverage(scan).Positions;
        double middle = scan.Angles[0] + double.RadiansToDegrees((positions.Min() + positions.Max()) / 2 - positions[0]);
        return (
            scan.With(Angles.FromDegrees(scan.Angles.Select(angle => angle - middle)), image: Image),
            images => Resampled(images.clamp(0, Attenuation), scan.Image, middle).clamp(0, Attenuation));
    }

    private Tensor Resampled(Tensor images, ImageGrid grid, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        Tensor x = (arange(grid.Columns, images.dtype, images.device) * grid.PixelSize + grid.X(0)).view(1, -1);
        Tensor y = (arange(grid.Rows, images.dtype, images.device) * -grid.PixelSize + grid.Y(0)).view(-1, 1);

        // From -1 to 1 across the model's grid, rightwards and downwards.
        Tensor right = (x * cos + y * sin) * (2 / (Image.Columns * Image.PixelSize));
        Tensor down = (x * sin - y * cos) * (2 / (Image.Rows * Image.PixelSize));

        // Straight from a coarse grid, bilinear sampling would leave steps along edges.
        long zoom = (long)Math.Clamp(Math.Round(Image.PixelSize / grid.PixelSize), 1, MostZoom);
        long[] size = [zoom * Image.Rows, zoom * Image.Columns];
        Tensor finer = nn.functional.interpolate(
            images.unsqueeze(0), size, mode: InterpolationMode.Bicubic, align_corners: false);
        return nn.functional.grid_sample(finer, stack([right, down], -1).unsqueeze(0), align_corners: false)[0];
    }
}
