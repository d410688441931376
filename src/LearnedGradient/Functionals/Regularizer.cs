namespace LearnedGradient;

/// <summary>A smooth penalty on images <c>[batch, row, column]</c>.</summary>
public abstract class Regularizer
{
    /// <summary>S(x) for each image of the batch.</summary>
    public abstract Tensor Value(Tensor image);

    /// <summary>The gradient of S. Autograd differentiates through it.</summary>
    public abstract Tensor Gradient(Tensor image);
}

/// <summary>
/// <c>weight ‖∇x‖² / 2</c> in pixel differences. Its gradient is the negative 5-point Laplacian, times the weight.
/// </summary>
/// <param name="weight">A constant factor; one over the pixel area gives derivatives in the length unit.</param>
public sealed class DirichletEnergy(double weight = 1) : Regularizer
{
    private readonly NegativeLaplacian laplacian = new(weight);

    /// <inheritdoc/>
    public override Tensor Value(Tensor image) =>
        Tensors.Scoped(() => new SpatialGradient().Apply(image).square().SumEach() * (weight / 2));

    /// <inheritdoc/>
    public override Tensor Gradient(Tensor image) => laplacian.Apply(image);

    /// <summary>∇ᵀ∇ without the field in between, which is twice the image's size.</summary>
    private sealed class NegativeLaplacian(double weight) : LinearOperator
    {
        protected override Tensor Multiply(Tensor x)
        {
            Tensor result = x * (4 * weight);
            foreach (long axis in (ReadOnlySpan<long>)[-2, -1])
            {
                long inner = x.size((int)axis) - 1;
                result.narrow(axis, 0, inner).add_(x.narrow(axis, 1, inner), -weight);
                result.narrow(axis, 1, inner).add_(x.narrow(axis, 0, inner), -weight);
            }

            return result;
        }

        protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);
    }
}

/// <summary>Total variation made differentiable: <c>weight Σ (sqrt(|∇x|² + ε²) - ε)</c>, in pixel differences.</summary>
/// <param name="weight">A constant factor.</param>
/// <param name="smoothing">ε, in the image's unit. Differences well below it are penalised quadratically.</param>
public sealed class SmoothedTotalVariation(double weight = 1, double smoothing = 0.01) : Regularizer
{
    private readonly SpatialGradient gradient = new();
    private readonly double epsilon = Require.Positive(smoothing, "smoothing");

    /// <inheritdoc/>
    public override Tensor Value(Tensor image) =>
        Tensors.Scoped(() => (Magnitude(gradient.Apply(image)) - epsilon).SumEach() * weight);

    /// <inheritdoc/>
    public override Tensor Gradient(Tensor image) => Tensors.Scoped(() =>
    {
        Tensor field = gradient.Apply(image);
        return gradient.Adjoint.Apply(field / Magnitude(field)) * weight;
    });

    private Tensor Magnitude(Tensor field) => sqrt(field.square().sum(-3, keepdim: true) + epsilon * epsilon);
}
