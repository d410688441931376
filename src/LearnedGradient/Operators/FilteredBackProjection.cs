namespace LearnedGradient;

/// <summary>
/// FBP, from line integrals <c>[..., view, detector]</c> to images in the object's own unit. Each view is weighted by the
/// angle that it stands for, so uneven angles, half circles and full circles all work. Short fan scans get Parker's weights,
/// and on a full circle the detector may lie far to one side and see only half of the object.
/// </summary>
public sealed class FilteredBackProjection : LinearOperator
{
    private readonly ScanGeometry geometry;
    private readonly float[] weights;
    private readonly (int Before, int After) padding;
    private readonly LinearOperator filterAndBackProject;

    /// <summary>Creates the operator. <paramref name="cutoff"/> is a fraction of the Nyquist frequency, up to 1.</summary>
    public FilteredBackProjection(ScanGeometry geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
        : this(geometry, RampFilter.Window(filter, cutoff))
    {
    }

    internal FilteredBackProjection(ScanGeometry geometry, Func<double, double> window)
    {
        (this.geometry, Domain) = (geometry, Space.SinogramsOf(geometry));
        var rays = new RayWeights(geometry);
        (weights, padding) = (rays.ToArray(), rays.Padding);
        Detector real = geometry.Detector;
        var padded = new Detector(padding.Before + real.Count + padding.After, real.Spacing, padding.Before + real.Center);
        filterAndBackProject = new RampFilter(padded.Count, geometry.SpacingAtAxis, window)
            .Then(new Projector(geometry.With(detector: padded), Discretization.PixelDriven).Adjoint);
    }

    /// <inheritdoc/>
    public override Space Domain { get; }

    /// <inheritdoc/>
    public override Space Range => filterAndBackProject.Range;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x)
    {
        Tensor weighted = Weigh(x);
        return filterAndBackProject.Apply(
            padding == (0, 0) ? weighted : nn.functional.pad(weighted, [padding.Before, padding.After]));
    }

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) =>
        Weigh(filterAndBackProject.Adjoint.Apply(y).narrow(-1, padding.Before, geometry.Detector.Count));

    private Tensor Weigh(Tensor sinograms) =>
        sinograms * Tensors.From(weights, geometry.Angles.Count, geometry.Detector.Count).to(sinograms.device);
}
