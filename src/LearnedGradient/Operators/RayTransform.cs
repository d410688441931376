namespace LearnedGradient;

/// <summary>
/// The ray transform A, from float32 images <c>[..., row, column]</c> to sinograms <c>[..., view, detector]</c> of line
/// integrals in the geometry's length unit. It is matrix-free, by Joseph's method, and its adjoint is exact.
/// </summary>
public sealed class RayTransform : LinearOperator
{
    private readonly Projector projector;
    private readonly Lazy<double> norm;

    /// <summary>Creates the transform. Keep it for reuse: the first call works out where the rays run.</summary>
    public RayTransform(ScanGeometry geometry)
    {
        Geometry = geometry;
        projector = new Projector(geometry, Discretization.RayDriven);
        norm = new Lazy<double>(() => Norm(geometry.Image.Rows, geometry.Image.Columns));
    }

    /// <summary>Where the rays pass.</summary>
    public ScanGeometry Geometry { get; }

    /// <inheritdoc/>
    public override Space Domain => projector.Domain;

    /// <inheritdoc/>
    public override Space Range => projector.Range;

    /// <summary>‖A‖, in the geometry's length unit.</summary>
    public double Norm() => norm.Value;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => projector.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => projector.Adjoint.Apply(y);
}
