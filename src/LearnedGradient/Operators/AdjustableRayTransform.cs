namespace LearnedGradient;

/// <summary>
/// The ray transform as a function of its geometry too. Autograd gives the first derivatives by the images, the rotation center,
/// and each view's shift and angle, so that these can be fitted along with the image.
/// </summary>
/// <param name="geometry">The geometry that the adjustments start from.</param>
public sealed class AdjustableRayTransform(ScanGeometry geometry)
{
    // The cells that the interpolation reads beyond a place.
    private const int Margin = 3;

    // Half of the step, in pixels at the image's corner, of the central difference that is the derivative by an angle.
    private const double AngleStep = 0.1;

    /// <summary>From images <c>[..., row, column]</c> to sinograms <c>[..., view, column]</c>.</summary>
    /// <param name="images">The images.</param>
    /// <param name="center">One value, in place of <see cref="Detector.Center"/>.</param>
    /// <param name="shifts">For each view, the shift of its projection towards higher columns, in detector pixels.</param>
    /// <param name="turnsDegrees">For each view, what is added to its angle.</param>
    /// <exception cref="ArgumentException">A tensor has the wrong shape, or a shift exceeds the detector's width.</exception>
    public Tensor Apply(
        Tensor images, Tensor? center = null, Tensor? shifts = null, Tensor? turnsDegrees = null) => Tensors.Scoped(() =>
    {
        (int views, Detector detector) = (geometry.Angles.Count, geometry.Detector);
        Tensor moves = ForEachView(shifts, "shifts");
        if (center is not null)
        {
            moves += (center.numel() == 1 ? center.reshape(1) : throw new ArgumentException("The center is one value."))
                - detector.Center;
        }

        float farthest = moves.abs().max().item<float>();
        int pad = farthest <= detector.Count
            ? (int)farthest + Margin
            : throw new ArgumentException($"A shift of {farthest} pixels is beyond the detector.");
        var padded = new Detector(detector.Count + 2 * pad, detector.Spacing, detector.Center + pad);
        Tensor turns = ForEachView(turnsDegrees, "turns"), sinograms = Project(images, 0);
        if (turns.requires_grad)
        {
            double step = double.RadiansToDegrees(AngleStep * geometry.Image.PixelSize / geometry.Image.Radius);
            Tensor slope = (Project(images.detach(), step) - Project(images.detach(), -step)) / (2 * step);
            sinograms += slope * (turns - turns.detach()).unsqueeze(1);
        }

        return ViewResampling.At(
            sinograms, arange(pad, pad + detector.Count, ScalarType.Float32, images.device) - moves.unsqueeze(1));

        Tensor Project(Tensor x, double more) => new RayTransform(geometry.With(
            Angles.FromDegrees(geometry.Angles.Zip(turns.ToFloats(), (angle, turn) => angle + turn + more)), padded)).Apply(x);

        Tensor ForEachView(Tensor? values, string what) =>
            values is null ? images.new_zeros(views)
            : values.shape is [var count] && count == views ? values.@float().clone()
            : throw new ArgumentException($"Expected {views} {what}, but got [{string.Join(", ", values.shape)}].");
    });
}
