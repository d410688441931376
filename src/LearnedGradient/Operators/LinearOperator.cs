namespace LearnedGradient;

/// <summary>
/// A linear operator that knows its adjoint. Autograd uses each of the two as the other's backward pass, so neither need be
/// built from differentiable operations. If they are, tensors within the operator that require a gradient get theirs too.
/// </summary>
public abstract class LinearOperator : Operator
{
    /// <summary>The transpose: <c>⟨A x, y⟩ = ⟨x, Adjoint y⟩</c> in the plain sum of products.</summary>
    public LinearOperator Adjoint => this is Transpose transpose ? transpose.Original : new Transpose(this);

    /// <inheritdoc/>
    public sealed override Tensor Apply(Tensor x) => Tensors.Scoped(() =>
    {
        Domain.Require(x);
        if (!is_grad_enabled() || !x.requires_grad)
            return Range.Require(Multiply(x));

        // With x cut off, all that autograd records of the product is its dependence on the operator's own parameters.
        Tensor product = Range.Require(Multiply(x.detach())), linear = AutogradBridge.Attach(x, this, product);
        return product.requires_grad ? linear + (product - product.detach()) : linear;
    });

    /// <inheritdoc/>
    public sealed override Linearization Linearize(Tensor x) => new(Apply(x), Adjoint.Apply);

    /// <summary>The composition <c>x => next(this(x))</c>, which is linear too.</summary>
    /// <exception cref="ArgumentException">The range of this operator is not the domain of the next.</exception>
    public LinearOperator Then(LinearOperator next)
    {
        next.Domain.Require(Range);
        return new Product(this, next);
    }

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

    /// <summary>
    /// ‖A‖ or a little more, for a projector. It costs one round trip, since no eigenvalue of AᵀA exceeds its largest row sum.
    /// </summary>
    internal virtual double NormBound(Device device)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor rowSums = Adjoint.Apply(Apply(ones([.. Domain.Shape], ScalarType.Float32, device)));
        return Math.Sqrt(rowSums.max().ToSingle());
    }

    /// <summary>A x, as a new tensor.</summary>
    protected abstract Tensor Multiply(Tensor x);

    /// <summary>Aᵀ y, as a new tensor.</summary>
    protected abstract Tensor MultiplyAdjoint(Tensor y);

    private sealed class Transpose(LinearOperator original) : LinearOperator
    {
        public LinearOperator Original => original;

        public override Space Domain => original.Range;

        public override Space Range => original.Domain;

        protected override Tensor Multiply(Tensor x) => original.MultiplyAdjoint(x);

        protected override Tensor MultiplyAdjoint(Tensor y) => original.Multiply(y);
    }

    private sealed class Product(LinearOperator first, LinearOperator second) : LinearOperator
    {
        public override Space Domain => first.Domain;

        public override Space Range => second.Range;

        protected override Tensor Multiply(Tensor x) => second.Apply(first.Apply(x));

        protected override Tensor MultiplyAdjoint(Tensor y) => first.Adjoint.Apply(second.Adjoint.Apply(y));
    }
}
