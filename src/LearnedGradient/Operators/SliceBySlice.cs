namespace LearnedGradient;

/// <summary>An operator on slices as one on volumes, so that solvers take the slices for a third axis and not a batch.</summary>
internal sealed class SliceBySlice(LinearOperator onSlices, Space domain, Space range) : LinearOperator
{
    public override Space Domain => domain;

    public override Space Range => range;

    internal override double NormBound(Device device) => onSlices.NormBound(device);

    protected override Tensor Multiply(Tensor x) => onSlices.Apply(x);

    protected override Tensor MultiplyAdjoint(Tensor y) => onSlices.Adjoint.Apply(y);
}
