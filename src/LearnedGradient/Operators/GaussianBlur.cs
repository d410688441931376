namespace LearnedGradient;

/// <summary>Smoothing with zeros beyond the border.</summary>
internal static class GaussianBlur
{
    /// <summary>A Gaussian blur of sigma pixels along the last dimension.</summary>
    public static Tensor BlurRows(Tensor values, double sigma)
    {
        int reach = (int)Math.Ceiling(2.5 * sigma);
        double[] taps = [.. Enumerable.Range(-reach, 2 * reach + 1).Select(k => Math.Exp(-k * k / (2 * sigma * sigma)))];
        if (values.IsPlain())
            return Convolved(values.contiguous(), [.. taps.Select(tap => (float)(tap / taps.Sum()))]);

        Tensor padded = nn.functional.pad(values, [reach, reach]), sum = zeros_like(values);
        for (int k = 0; k < taps.Length; k++)
            sum.add_(padded.narrow(-1, k, values.size(-1)), taps[k] / taps.Sum());
        return sum;
    }

    public static Tensor Blur(Tensor image, double sigma) => BlurRows(BlurRows(image, sigma).mT, sigma).mT.contiguous();

    /// <summary>A row at a time, which stays in the cache for all the taps.</summary>
    private static unsafe Tensor Convolved(Tensor values, float[] taps)
    {
        const int RowsInTask = 64;
        Tensor result = empty_like(values);
        (int length, int rows, int reach) = ((int)values.size(-1), (int)(values.numel() / values.size(-1)), taps.Length / 2);
        float* source = values.Address(), target = result.Address();
        Compute.For(Compute.DivideUp(rows, RowsInTask), task =>
        {
            float[] padded = new float[length + 2 * reach];
            for (nint row = task * RowsInTask; row < Math.Min(rows, (task + 1) * RowsInTask); row++)
            {
                new Span<float>(source + row * length, length).CopyTo(padded.AsSpan(reach));
                var sum = new Span<float>(target + row * length, length);
                sum.Clear();
                for (int k = 0; k < taps.Length; k++)
                    Spans.MultiplyAdd(padded.AsSpan(k, length), taps[k], sum, sum);
            }
        });
        return result;
    }
}
