namespace LearnedGradient;

/// <summary>
/// Recovering images <c>[batch, row, column]</c> from data <c>g = T(x) + noise</c>. This is all that a learned scheme knows.
/// Scale the discrepancy and the regularizers so that their gradients are at most of the size of the image's values.
/// </summary>
/// <param name="Forward">T.</param>
/// <param name="Discrepancy">L, which compares T(x) with g.</param>
/// <param name="Regularizers">The penalties whose gradients a scheme may use.</param>
/// <param name="FirstGuess">A rough inverse of T, from data to images.</param>
public sealed record InverseProblem(
    Operator Forward, Discrepancy Discrepancy, IReadOnlyList<Regularizer> Regularizers, Operator FirstGuess)
{
    /// <summary>T.</summary>
    public Operator Forward
    {
        get;
        init => (field, Level) = (value, null); // The coarser levels belong to the operator that is replaced.
    } = Forward;

    /// <summary>The same problem on a grid that is coarser by a factor, if it can be posed there.</summary>
    internal Func<int, ProblemLevel>? Level { get; init; }

    /// <summary>The gradient of <c>L(T(x), g)</c> by x. Autograd differentiates through it.</summary>
    public Tensor DataGradient(Tensor image, Tensor data) => Tensors.Scoped(() =>
    {
        Linearization forward = Forward.Linearize(image);
        return forward.Adjoint(Discrepancy.Gradient(forward.Value, data));
    });
}

/// <summary>A linear form of an inverse problem on one grid of a pyramid.</summary>
/// <param name="Restrict">From the measured data to this level's.</param>
/// <param name="Forward">From this level's images to its data.</param>
/// <param name="Inverse">A rough inverse that never overshoots: <c>Inverse Forward</c> has a norm near 1.</param>
/// <param name="Support">Zeroes the pixels of which the data say nothing.</param>
/// <param name="Noise">From this level's data to the size of the noise in an image, for each item of the batch.</param>
/// <param name="Traits">Numbers near 1 that tell a network how ill-posed the problem is.</param>
internal sealed record ProblemLevel(
    Operator Restrict, LinearOperator Forward, LinearOperator Inverse, LinearOperator Support, Operator Noise, float[] Traits)
{
    public const int TraitCount = 2;

    public required int Rows { get; init; }

    public required int Columns { get; init; }
}
