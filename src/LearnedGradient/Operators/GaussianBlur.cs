namespace LearnedGradient;

/// <summary>Smoothing with zeros beyond the border.</summary>
internal static class GaussianBlur
{
    /// <summary>A Gaussian blur of sigma pixels along the last dimension.</summary>
    public static Tensor BlurRows(Tensor values, double sigma)
    {
        int reach = (int)Math.Ceiling(2.5 * sigma);
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(k => Math.Exp(-k * k / (2 * sigma * sigma)))];
        Tensor padded = nn.functional.pad(values, [reach, reach]), sum = zeros_like(values);
        for (int k = 0; k < taps.Length; k++)
            sum.add_(padded.narrow(-1, k, values.size(-1)), taps[k] / taps.Sum());
        return sum;
    }

    public static Tensor Blur(Tensor image, double sigma) => BlurRows(BlurRows(image, sigma).mT, sigma).mT.contiguous();
}
