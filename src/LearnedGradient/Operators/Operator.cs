namespace LearnedGradient;

/// <summary>
/// A differentiable map between tensors whose first dimension is the batch. To define one, override <see cref="Apply"/>
/// with TorchSharp operations; its derivative then comes from autograd.
/// </summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Naming", "CA1716", Justification = "The field's own word.")]
public abstract class Operator
{
    /// <summary>What it takes. A linear operator checks each input against this, and <see cref="Then"/> each link.</summary>
    public virtual Space Domain => Space.Any;

    /// <summary>What it gives.</summary>
    public virtual Space Range => Space.Any;

    /// <summary>The operator defined by a function that autograd can differentiate twice.</summary>
    public static Operator From(Func<Tensor, Tensor> apply) => new Function(apply);

    /// <summary>T(x). Autograd differentiates through it.</summary>
    public abstract Tensor Apply(Tensor x);

    /// <summary>T(x) together with <c>v => [∂T(x)]* v</c>. Autograd differentiates through both.</summary>
    public virtual Linearization Linearize(Tensor x)
    {
        bool training = is_grad_enabled() && x.requires_grad;
        using IDisposable recording = enable_grad();
        Tensor point = training ? x : x.detach().requires_grad_();
        Tensor value = Apply(point);
        return new Linearization(training ? value : value.detach(), direction =>
            autograd.grad([value], [point], [direction], retain_graph: true, create_graph: is_grad_enabled())[0]);
    }

    /// <summary>The composition <c>x => next(this(x))</c>.</summary>
    /// <exception cref="ArgumentException">The range of this operator is not the domain of the next.</exception>
    public Operator Then(Operator next)
    {
        next.Domain.Require(Range);
        return new Composition(this, next);
    }

    private sealed class Function(Func<Tensor, Tensor> apply) : Operator
    {
        public override Tensor Apply(Tensor x) => apply(x);
    }

    private sealed class Composition(Operator first, Operator second) : Operator
    {
        public override Space Domain => first.Domain;

        public override Space Range => second.Range;

        public override Tensor Apply(Tensor x) => Tensors.Scoped(() => second.Apply(first.Apply(x)));

        public override Linearization Linearize(Tensor x)
        {
            Linearization inner = first.Linearize(x), outer = second.Linearize(inner.Value);
            return new Linearization(outer.Value, direction => inner.Adjoint(outer.Adjoint(direction)));
        }
    }
}

/// <summary>An operator near one point x.</summary>
/// <param name="Value">T(x).</param>
/// <param name="Adjoint">The adjoint of the derivative, <c>v => [∂T(x)]* v</c>.</param>
public readonly record struct Linearization(Tensor Value, Func<Tensor, Tensor> Adjoint);
