namespace LearnedGradient;

/// <summary>
/// The cone-beam transform A, from float32 volumes <c>[..., slice, row, column]</c> to line integrals
/// <c>[..., detector row, view, cell]</c> in the geometry's length unit. It is matrix-free, by Joseph's method, and its adjoint
/// is exact. A rolled panel is interpolated from an upright one.
/// </summary>
public sealed class ConeTransform : LinearOperator
{
    private readonly LinearOperator projector;

    /// <summary>Creates the transform.</summary>
    /// <exception cref="ArgumentException">There are more than 2^30 voxels, or as many rays.</exception>
    public ConeTransform(ConeBeam geometry)
    {
        Geometry = ConeLimits.RequireOnePiece(geometry);
        if (geometry.Detector.RollDegrees == 0)
        {
            projector = ConeKernelOperator.Projector(geometry, Discretization.RayDriven);
            return;
        }

        ConeBeam upright = geometry.With(detector: geometry.Detector.UprightCover());
        projector = ConeKernelOperator.Projector(upright, Discretization.RayDriven)
            .Then(ConeKernelOperator.Resampler(upright, geometry.Detector));
    }

    /// <summary>Where the rays pass.</summary>
    public ConeBeam Geometry { get; }

    /// <inheritdoc/>
    public override Space Domain => projector.Domain;

    /// <inheritdoc/>
    public override Space Range => projector.Range;

    /// <summary>
    /// A little more than ‖A‖, for the price of one round trip: no eigenvalue of AᵀA exceeds its largest row sum.
    /// </summary>
    internal double NormBound(Device device)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor rowSums = Adjoint.Apply(Apply(ones([.. Domain.Shape], ScalarType.Float32, device)));
        return Math.Sqrt(rowSums.max().ToSingle());
    }

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => projector.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => projector.Adjoint.Apply(y);
}
