using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace LearnedGradient;

/// <summary>The autograd function of every <see cref="LinearOperator"/>: its backward pass is the adjoint.</summary>
internal sealed class AutogradBridge : autograd.SingleTensorFunction<AutogradBridge>
{
    // On a GPU, backward runs on autograd's own thread, where no dispose scope frees what it is given and what it returns.
    [ThreadStatic]
    private static Tensor? lastResult;

    private static Exception? failure;

    public override string Name => nameof(LinearOperator);

    /// <summary>Records <paramref name="product"/>, which is already computed, as the operator's value at x.</summary>
    public static Tensor Attach(Tensor x, LinearOperator op, Tensor product) => apply(x, (op, product));

    /// <summary><c>loss.backward()</c>, throwing what an adjoint threw in place of autograd's complaint about it.</summary>
    public static void Backward(Tensor loss)
    {
        try
        {
            loss.backward();
        }
        catch (ExternalException) when (Interlocked.Exchange(ref failure, null) is { } cause)
        {
            ExceptionDispatchInfo.Throw(cause);
        }
    }

    public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
    {
        (LinearOperator op, Tensor product) = ((LinearOperator, Tensor))vars[1];
        ctx.save_data(Name, op);
        return product.detach();
    }

    public override List<Tensor?> backward(autograd.AutogradContext ctx, Tensor grad_output)
    {
        using Tensor gradient = grad_output;
        lastResult?.Dispose();
        try
        {
            return [lastResult = ((LinearOperator)ctx.get_data(Name)).Adjoint.Apply(gradient), null];
        }
        catch (Exception error)
        {
            // An exception that reached native code would abort the process. A gradient of impossible shape fails cleanly.
            failure = error;
            return [empty(0), null];
        }
    }
}
