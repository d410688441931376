namespace LearnedGradient;

/// <summary>
/// Recovering images <c>[batch, row, column]</c> from data <c>g = T(x) + noise</c>. This is all that a learned scheme knows.
/// Scale the discrepancy and the regularizers so that their gradients are at most of the size of the image's values.
/// </summary>
/// <param name="Forward">The forward operator T.</param>
/// <param name="Discrepancy">L, which compares T(x) with g.</param>
/// <param name="Regularizers">The penalties whose gradients a scheme may use.</param>
/// <param name="FirstGuess">An approximate inverse of T, from data to images.</param>
public sealed record InverseProblem(
    Operator Forward, Discrepancy Discrepancy, IReadOnlyList<Regularizer> Regularizers, Operator FirstGuess)
{
    /// <summary>The forward operator T.</summary>
    public Operator Forward
    {
        get;
        init => (field, Levels) = (value, null); // The coarser levels belong to the operator that is replaced.
    } = Forward;

    /// <summary>
    /// The same problem on a grid that is coarser by a given factor, for <see cref="MultiscaleDescent"/>; or null if it cannot be
    /// posed there. It is called often, so let it keep what it builds.
    /// </summary>
    public Func<int, ProblemLevel>? Levels { get; init; }

    /// <summary>Set where a training step has too little memory for all of the image.</summary>
    internal GradientWindow? Window { get; init; }

    /// <summary>The slices of a volume that will be kept, where the others are only their context.</summary>
    internal Extent? Delivered { get; init; }

    /// <summary>The scale of the finest level whose operators fit the memory. See <see cref="Shortcuts"/>.</summary>
    internal int ProjectedScale { get; init; } = 1;

    /// <summary>The gradient of <c>L(T(x), g)</c> by x. Autograd differentiates through it.</summary>
    public Tensor DataGradient(Tensor image, Tensor data) => Tensors.Scoped(() =>
    {
        Linearization forward = Forward.Linearize(image);
        return forward.Adjoint(Discrepancy.Gradient(forward.Value, data));
    });
}
