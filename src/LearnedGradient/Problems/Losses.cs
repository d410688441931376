namespace LearnedGradient;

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

    /// <summary>
    /// The mean of <see cref="LogSquaredError"/> and the same for an error that counts by its wavelength, as it does in a
    /// projection. Edges fill the first, so it hardly sees a streak or a faint region.
    /// </summary>
    internal static Tensor AcrossScales(Tensor image, Example example)
    {
        Tensor error = image - example.KnownTruth, finest = error.square().mean(), all = finest;
        for (int scale = 2; scale <= 16 && Math.Min(error.size(-1), error.size(-2)) >= 2; scale *= 2)
        {
            error = nn.functional.avg_pool2d(error, 2, 2);
            all += error.square().mean() * scale;
        }

        return (log(finest + 1e-20) + log(all + 1e-20)) / 2;
    }

    /// <summary>The supremum norm: the largest error of any pixel.</summary>
    public static Tensor Supremum(Tensor image, Example example) => (image - example.KnownTruth).abs().max();

    /// <summary>The paper's loss for data with no true image: <c>L(T(x), g) + S(x)</c>, with the given S.</summary>
    public static Loss Unsupervised(Regularizer regularizer) => (image, example) =>
        example.Problem.Discrepancy.Value(example.Problem.Forward.Apply(image), example.Data) + regularizer.Value(image);
}
