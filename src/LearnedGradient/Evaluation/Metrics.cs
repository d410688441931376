namespace LearnedGradient;

/// <summary>Image quality, for one image <c>[row, column]</c> or as the mean over a stack.</summary>
public static class Metrics
{
    private const int SsimWindow = 7;

    /// <summary>The peak signal-to-noise ratio, <c>10 log10(max(truth)² / MSE)</c>, in dB.</summary>
    public static double Psnr(Tensor image, Tensor truth)
    {
        using DisposeScope scope = NewDisposeScope();
        (Tensor x, Tensor y) = Pair(image, truth);
        return (10 * log10(y.amax([1, 2, 3]).square() / (x - y).square().MeanEach())).mean().item<double>();
    }

    /// <summary>Structural similarity over the truth's range, with a uniform 7 x 7 window and sample covariances.</summary>
    public static double Ssim(Tensor image, Tensor truth)
    {
        using DisposeScope scope = NewDisposeScope();
        (Tensor x, Tensor y) = Pair(image, truth);
        long side = Math.Min(SsimWindow, Math.Min(x.size(2), x.size(3)));
        Tensor range = y.amax([1, 2, 3], keepdim: true) - y.amin([1, 2, 3], keepdim: true);
        (Tensor c1, Tensor c2) = ((0.01 * range).square(), (0.03 * range).square());
        (Tensor meanX, Tensor meanY) = (Local(x), Local(y));
        double unbias = side * side / Math.Max(1.0, side * side - 1);
        Tensor squares = meanX.square() + meanY.square(), product = meanX * meanY;
        Tensor variances = unbias * (Local(x * x + y * y) - squares), covariance = unbias * (Local(x * y) - product);
        return ((2 * product + c1) * (2 * covariance + c2) / ((squares + c1) * (variances + c2))).mean().item<double>();

        Tensor Local(Tensor values) => nn.functional.avg_pool2d(values, [side, side], [1, 1]);
    }

    private static (Tensor Image, Tensor Truth) Pair(Tensor image, Tensor truth) =>
        image.dim() >= 2 && image.shape.SequenceEqual(truth.shape)
            ? (Stack(image), Stack(truth))
            : throw new ArgumentException(
                $"The image is [{string.Join(", ", image.shape)}], but the truth is [{string.Join(", ", truth.shape)}].");

    private static Tensor Stack(Tensor images) =>
        images.detach().to(ScalarType.Float64).reshape(-1, 1, images.size(-2), images.size(-1));
}
