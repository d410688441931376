namespace LearnedGradient;

/// <summary>How badly predicted data y explain measured data g: a negative log-likelihood, up to a constant.</summary>
public abstract class Discrepancy
{
    /// <summary>L(y, g) for each item of the batch.</summary>
    public abstract Tensor Value(Tensor predicted, Tensor measured);

    /// <summary>The gradient of L by y. Autograd differentiates through it.</summary>
    public abstract Tensor Gradient(Tensor predicted, Tensor measured);
}

/// <summary>For Gaussian noise: <c>weight ‖y - g‖² / 2</c>.</summary>
/// <param name="weight">A constant factor.</param>
public sealed class L2Discrepancy(double weight = 1) : Discrepancy
{
    /// <inheritdoc/>
    public override Tensor Value(Tensor predicted, Tensor measured) =>
        Tensors.Scoped(() => (predicted - measured).square().SumEach() * (weight / 2));

    /// <inheritdoc/>
    public override Tensor Gradient(Tensor predicted, Tensor measured) => Tensors.Scoped(() => (predicted - measured) * weight);
}

/// <summary>For Poisson noise: <c>weight Σ (y - g + g log(g / y))</c>, with y above zero and g zero or more.</summary>
/// <param name="weight">A constant factor.</param>
public sealed class KullbackLeibler(double weight = 1) : Discrepancy
{
    /// <inheritdoc/>
    public override Tensor Value(Tensor predicted, Tensor measured) => Tensors.Scoped(() =>
    {
        // Where g is zero the term vanishes whatever the ratio; 1 in its place keeps the derivative finite too.
        Tensor ratio = where(measured > 0, measured, ones_like(measured)) / predicted;
        return (predicted - measured + measured * log(ratio)).SumEach() * weight;
    });

    /// <inheritdoc/>
    public override Tensor Gradient(Tensor predicted, Tensor measured) =>
        Tensors.Scoped(() => (predicted - measured) / predicted * weight);
}
