using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// FBP, from line integrals <c>[..., view, column]</c> to images in the object's own unit. Each view is weighted by the angle
/// that it stands for, so uneven angles, half circles and full circles all work. Short fan-beam scans get Parker's weights, and a
/// full circle may have an offset detector (half-acquisition). A curved detector is first interpolated onto a flat one.
/// </summary>
public sealed class FilteredBackProjection : LinearOperator
{
    private readonly LinearOperator fbp;

    /// <summary>Creates the direct operator. <paramref name="cutoff"/> is a fraction of the Nyquist frequency, up to 1.</summary>
    public FilteredBackProjection(ScanGeometry geometry, FbpFilter filter = FbpFilter.RamLak, double cutoff = 1)
        : this(geometry, filter, cutoff, ProjectorKind.Direct)
    {
    }

    /// <summary>Creates the operator with the plain ramp and a choice of back-projector.</summary>
    /// <exception cref="ArgumentException">The Fourier projector was asked for, and would need too much memory.</exception>
    public FilteredBackProjection(ScanGeometry geometry, ProjectorKind kind)
        : this(geometry, FbpFilter.RamLak, 1, kind)
    {
    }

    internal FilteredBackProjection(ScanGeometry geometry, FbpFilter filter, double cutoff, ProjectorKind kind)
        : this(geometry, RampFilter.Window(filter, cutoff), kind)
    {
    }

    internal FilteredBackProjection(
        ScanGeometry measured, Func<double, double> window, ProjectorKind kind = ProjectorKind.Direct, int? vectorWidth = null)
    {
        ScanGeometry geometry = measured.OnFlatDetector();
        var rays = new RayWeights(geometry);
        (float[] weights, (int before, int after), Detector real) = (rays.ToArray(), rays.Padding, geometry.Detector);
        ScanGeometry padded = geometry.With(detector: new(before + real.Count + after, real.Spacing, before + real.Center));
        var ramp = new RampFilter(padded.Detector.Count, geometry.SpacingAtAxis, window);
        LinearOperator direct = new Weighting(geometry, weights, before, after)
            .Then(ramp)
            .Then(new Projector(padded, Discretization.PixelDriven, vectorWidth).Adjoint);

        var plan = new FourierPlan(padded, new ViewFilter(weights, real.Count, before, ramp.Response));
        Kind = FourierProjector.Choose(kind, padded, plan);
        fbp = Kind == ProjectorKind.Direct ? direct : new FourierProjector(plan, direct.Adjoint, vectorWidth).Adjoint;
        fbp = ReferenceEquals(geometry, measured) ? fbp : new ColumnResampling(measured, geometry).Then(fbp);
    }

    /// <summary>The back-projector that runs on the CPU: never <see cref="ProjectorKind.Automatic"/>.</summary>
    public ProjectorKind Kind { get; }

    /// <inheritdoc/>
    public override Space Domain => fbp.Domain;

    /// <inheritdoc/>
    public override Space Range => fbp.Range;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => fbp.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => fbp.Adjoint.Apply(y);

    /// <summary>Multiplies each ray by its weight, and adds empty cells to either side.</summary>
    private sealed class Weighting(ScanGeometry geometry, float[] weights, int before, int after) : LinearOperator
    {
        public override Space Domain { get; } = Space.SinogramsOf(geometry);

        protected override Tensor Multiply(Tensor x) =>
            before + after == 0 ? Weigh(x) : nn.functional.pad(Weigh(x), [before, after]);

        protected override Tensor MultiplyAdjoint(Tensor y) => Weigh(y.narrow(-1, before, geometry.Detector.Count));

        private Tensor Weigh(Tensor sinograms) => sinograms * Tensors.From(weights, [.. Domain.Shape]).to(sinograms.device);
    }
}
