namespace LearnedGradient;

/// <summary>
/// A linear operator that knows its adjoint. Autograd uses each of the two as the other's backward pass, so neither need be
/// built from differentiable operations.
/// </summary>
public abstract class LinearOperator : Operator
{
    /// <summary>The transpose: <c>⟨A x, y⟩ = ⟨x, Adjoint y⟩</c> in the plain sum of products.</summary>
    public LinearOperator Adjoint => this is Transpose transpose ? transpose.Original : new Transpose(this);

    /// <inheritdoc/>
    public sealed override Tensor Apply(Tensor x) =>
        Tensors.Scoped(() => is_grad_enabled() && x.requires_grad ? AutogradBridge.apply(x, this) : Multiply(x));

    /// <inheritdoc/>
    public sealed override Linearization Linearize(Tensor x) => new(Apply(x), Adjoint.Apply);

    /// <summary>The composition <c>x => next(this(x))</c>, which is linear too.</summary>
    public LinearOperator Then(LinearOperator next) => new Product(this, next);

    /// <summary>The largest singular value on inputs of one shape, by power iteration from a fixed start.</summary>
    public double Norm(params long[] inputShape)
    {
        const int MostIterations = 200;
        const double Tolerance = 1e-5;

        using DisposeScope scope = NewDisposeScope();
        using var generator = new Generator(1);

        // Positive, because a projector's leading vector is; uneven, because a derivative is blind to constants.
        Tensor x = rand(inputShape, generator: generator);
        x.div_(x.norm());
        double squared = 0;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            using DisposeScope step = NewDisposeScope();
            Tensor next = Adjoint.Apply(Apply(x));
            (double previous, squared) = (squared, next.to(ScalarType.Float64).norm().item<double>());
            if (Math.Abs(squared - previous) <= Tolerance * squared)
                break;
            x.copy_(next / squared);
        }

        return Math.Sqrt(squared);
    }

    /// <summary>A x, as a new tensor.</summary>
    protected abstract Tensor Multiply(Tensor x);

    /// <summary>Aᵀ y, as a new tensor.</summary>
    protected abstract Tensor MultiplyAdjoint(Tensor y);

    private sealed class Transpose(LinearOperator original) : LinearOperator
    {
        public LinearOperator Original => original;

        protected override Tensor Multiply(Tensor x) => original.MultiplyAdjoint(x);

        protected override Tensor MultiplyAdjoint(Tensor y) => original.Multiply(y);
    }

    private sealed class Product(LinearOperator first, LinearOperator second) : LinearOperator
    {
        protected override Tensor Multiply(Tensor x) => second.Multiply(first.Multiply(x));

        protected override Tensor MultiplyAdjoint(Tensor y) => first.MultiplyAdjoint(second.MultiplyAdjoint(y));
    }
}
