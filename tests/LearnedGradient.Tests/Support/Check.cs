namespace LearnedGradient.Tests;

/// <summary>Comparisons of tensors, and of derivatives with finite differences.</summary>
internal static class Check
{
    public static Tensor Normal(int seed, params long[] shape)
    {
        using var generator = new Generator((ulong)seed);
        return randn(shape, generator: generator);
    }

    public static double Dot(Tensor a, Tensor b) => (a.to(ScalarType.Float64) * b.to(ScalarType.Float64)).sum().item<double>();

    public static double Norm(Tensor a) => Math.Sqrt(Dot(a, a));

    public static void Close(Tensor expected, Tensor actual, double tolerance)
    {
        Assert.Equal(expected.shape, actual.shape);
        double error = Norm(actual - expected), size = Norm(expected);
        Assert.True(error <= tolerance * size, $"The relative error is {error / size:G3}, over {tolerance}.");
    }

    /// <summary>
    /// ⟨A x, y⟩ = ⟨x, Aᵀ y⟩ to 1e-5. y leans towards A x, so that the products are far from zero and the error can be measured
    /// against them, not against a much larger product of norms.
    /// </summary>
    public static void Adjoint(LinearOperator op, params long[] shape)
    {
        Tensor x = Normal(1, shape), ax = op.Apply(x);
        Tensor y = ax + Normal(2, ax.shape) * (Norm(ax) / Math.Sqrt(ax.numel()));
        double left = Dot(ax, y), right = Dot(x, op.Adjoint.Apply(y));
        Assert.True(Math.Abs(left - right) <= 1e-5 * Dot(ax, ax), $"⟨Ax, y⟩ = {left} but ⟨x, Aᵀy⟩ = {right}.");
    }

    /// <summary>
    /// Compares a gradient of a scalar function with central differences, along itself and along a random direction.
    /// </summary>
    public static void Gradient(Func<Tensor, Tensor> function, Tensor x, Tensor gradient, double step, double tolerance)
    {
        Assert.True(Norm(gradient) > 0, "The gradient is zero.");
        using IDisposable inference = no_grad();
        foreach (Tensor direction in new[] { gradient, Normal(3, x.shape).to(x.dtype) })
        {
            Tensor h = direction * (step / Norm(direction));
            double slope = (function(x + h).sum().ToDouble() - function(x - h).sum().ToDouble()) / 2;
            Assert.Equal(slope, Dot(gradient, h), tolerance * step * Norm(gradient));
        }
    }

    /// <summary>The same for autograd's derivative of a function with any output.</summary>
    public static void Autograd(Func<Tensor, Tensor> function, Tensor x, double step, double tolerance)
    {
        Tensor point = x.clone().requires_grad_(), value = function(point);
        Tensor probe = Normal(4, value.shape).to(ScalarType.Float64);
        Gradient(at => function(at) * probe, x, autograd.grad([(value * probe).sum()], [point])[0], step, tolerance);
    }
}
