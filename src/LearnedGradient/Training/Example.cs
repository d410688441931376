namespace LearnedGradient;

/// <summary>One thing to learn from. Each example may pose its own problem, such as another geometry.</summary>
/// <param name="Problem">The problem that the data pose.</param>
/// <param name="Data">The measurement, as a batch of one.</param>
/// <param name="Truth">The image <c>[1, row, column]</c>, or null if it is not known.</param>
public sealed record Example(InverseProblem Problem, Tensor Data, Tensor? Truth = null)
{
    internal Tensor KnownTruth => Truth ?? throw new InvalidOperationException("This loss needs examples with a true image.");

    internal Example To(Device device) => this with { Data = Data.to(device), Truth = Truth?.to(device) };
}

/// <summary>How bad a reconstruction is, as a tensor with one element that autograd can differentiate.</summary>
/// <param name="image">The reconstruction, <c>[1, row, column]</c>.</param>
/// <param name="example">What it was reconstructed from.</param>
public delegate Tensor Loss(Tensor image, Example example);

/// <summary>The built-in losses.</summary>
public static class Losses
{
    /// <summary>The paper's loss, <c>‖x - truth‖²</c>, summed over the pixels.</summary>
    public static Tensor SquaredError(Tensor image, Example example) => (image - example.KnownTruth).square().sum();

    /// <summary><c>log MSE</c>, which is PSNR up to sign and scale: easy and hard images count alike.</summary>
    public static Tensor LogSquaredError(Tensor image, Example example) =>
        log((image - example.KnownTruth).square().mean() + 1e-20);

    /// <summary>The supremum norm: the largest error of any pixel.</summary>
    public static Tensor Supremum(Tensor image, Example example) => (image - example.KnownTruth).abs().max();

    /// <summary>The paper's loss for data with no true image: <c>L(T(x), g) + S(x)</c>, with the given S.</summary>
    public static Loss Unsupervised(Regularizer regularizer) => (image, example) =>
        example.Problem.Discrepancy.Value(example.Problem.Forward.Apply(image), example.Data) + regularizer.Value(image);
}
