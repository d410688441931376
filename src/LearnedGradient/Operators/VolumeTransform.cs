namespace LearnedGradient;

/// <summary>
/// The ray transform A of any orbit, from float32 volumes <c>[..., slice, row, column]</c> to line integrals
/// <c>[..., detector row, view, column]</c> in the geometry's length unit. It is matrix-free, by Joseph's method, and its adjoint
/// is exact. A detector that is rolled, slanted or curved is interpolated from an upright one.
/// </summary>
public sealed class VolumeTransform : LinearOperator
{
    private readonly LinearOperator projector;

    /// <summary>Creates the transform.</summary>
    /// <exception cref="ArgumentException">There are more than 2^30 voxels, or as many rays.</exception>
    public VolumeTransform(VectorGeometry geometry)
    {
        Geometry = VolumeLimits.RequireOnePiece(geometry);
        projector = ViewGroups.Join(geometry, [.. UprightPanels.For(geometry).Select(upright =>
        {
            LinearOperator project = VolumeKernelOperator.Projector(upright.Panels, Discretization.RayDriven, upright.Axis);
            return new ViewGroup(upright.Views, new(0, geometry.Volume.Slices), upright.AreReal
                ? project
                : project.Then(VolumeKernelOperator.Resampler(upright.Panels, geometry.Part(someViews: upright.Views))));
        })]);
    }

    /// <summary>Where the rays pass.</summary>
    public VectorGeometry Geometry { get; }

    /// <inheritdoc/>
    public override Space Domain => projector.Domain;

    /// <inheritdoc/>
    public override Space Range => projector.Range;

    /// <inheritdoc/>
    protected override Tensor Multiply(Tensor x) => projector.Apply(x);

    /// <inheritdoc/>
    protected override Tensor MultiplyAdjoint(Tensor y) => projector.Adjoint.Apply(y);
}
