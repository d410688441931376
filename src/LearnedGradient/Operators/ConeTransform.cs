namespace LearnedGradient;

/// <summary>The <see cref="VolumeTransform"/> of a circular cone beam.</summary>
public sealed class ConeTransform : LinearOperator
{
    private readonly VolumeTransform transform;

    /// <summary>Creates the transform.</summary>
    /// <exception cref="ArgumentException">There are more than 2^30 voxels, or as many rays.</exception>
    public ConeTransform(ConeBeam geometry) => (Geometry, transform) = (geometry, new(VectorGeometry.Circular(geometry)));

    /// <summary>Where the rays pass.</summary>
    public ConeBeam Geometry { get; }

    /// <inheritdoc/>
    public override Space Domain => transform.Domain;

    /// <inheritdoc/>
    public override Space Range => transform.Range;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => transform.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => transform.Adjoint.Apply(y);
}
