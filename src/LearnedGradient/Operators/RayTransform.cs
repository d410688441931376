using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The ray transform A, from float32 images <c>[..., row, column]</c> to sinograms <c>[..., view, column]</c> of line
/// integrals in the geometry's length unit. It is matrix-free, by Joseph's method or its counterpart in Fourier
/// space, and its adjoint is exact.
/// </summary>
public sealed class RayTransform : LinearOperator
{
    private readonly LinearOperator projector;
    private readonly Lazy<double> norm;

    /// <summary>Creates the direct transform. Keep it for reuse: the first call works out where the rays run.</summary>
    public RayTransform(ScanGeometry geometry)
        : this(geometry, ProjectorKind.Direct)
    {
    }

    /// <summary>Creates the transform with a choice of projector. Keep it for reuse: the first call sets it up.</summary>
    /// <exception cref="ArgumentException">The Fourier projector was asked for, and would need too much memory.</exception>
    public RayTransform(ScanGeometry geometry, ProjectorKind kind)
        : this(geometry, kind, vectorWidth: null)
    {
    }

    internal RayTransform(ScanGeometry geometry, ProjectorKind kind, int? vectorWidth)
    {
        ScanGeometry flat = geometry.OnFlatDetector();
        var plan = new FourierPlan(flat);
        var direct = new Projector(flat, Discretization.RayDriven, vectorWidth);
        (Geometry, Kind) = (geometry, FourierProjector.Choose(kind, flat, plan));
        projector = Kind == ProjectorKind.Direct ? direct : new FourierProjector(plan, direct, vectorWidth);
        projector = ReferenceEquals(flat, geometry) ? projector : projector.Then(new ColumnResampling(flat, geometry));
        norm = new Lazy<double>(() => Kind == ProjectorKind.Direct ? Norm([.. Domain.Shape]) : NormFromFlatImage());
    }

    /// <summary>The projector that runs on the CPU: never <see cref="ProjectorKind.Automatic"/>.</summary>
    public ProjectorKind Kind { get; }

    /// <summary>Where the rays pass.</summary>
    public ScanGeometry Geometry { get; }

    /// <inheritdoc/>
    public override Space Domain => projector.Domain;

    /// <inheritdoc/>
    public override Space Range => projector.Range;

    /// <summary>‖A‖, in the geometry's length unit.</summary>
    public double Norm() => norm.Value;

    internal override double NormBound(Device device) => Norm();

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => projector.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => projector.Adjoint.Apply(y);

    /// <summary>
    /// Power iteration for large images. The leading singular vector is a broad hump, so a flat start is near it, and every
    /// single application of A or Aᵀ to a unit vector gives a better bound from below.
    /// </summary>
    private double NormFromFlatImage()
    {
        const int MostApplications = 100;
        const double Tolerance = 5e-4;

        using DisposeScope scope = NewDisposeScope();
        Tensor x = full([.. Domain.Shape], 1 / Math.Sqrt(Domain.Shape[0] * Domain.Shape[1]), ScalarType.Float32);
        double bound = 0;
        for (int step = 0; step < MostApplications; step++)
        {
            using Tensor unit = x;
            x = (step % 2 == 0 ? this : Adjoint).Apply(unit);
            using Tensor precise = x.to(ScalarType.Float64);
            (double previous, bound) = (bound, precise.norm().item<double>());
            if (bound - previous <= Tolerance * bound)
                break;
            x.div_(bound);
        }

        return bound;
    }
}
