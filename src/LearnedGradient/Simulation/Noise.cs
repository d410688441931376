namespace LearnedGradient;

/// <summary>Measurement noise. It is drawn on the CPU, so a seed gives the same data on every device.</summary>
public static class Noise
{
    /// <summary>
    /// Adds white noise to each sinogram, with a sigma of <paramref name="level"/> times its mean absolute value.
    /// </summary>
    public static Tensor Gaussian(Tensor clean, double level, Random random) => Tensors.Scoped(() =>
    {
        using Generator generator = random.NextGenerator();
        Tensor sigma = clean.abs().mean([-2, -1], keepdim: true) * Require.NotNegative(level, "noise level");
        return clean + sigma * randn(clean.shape, clean.dtype, generator: generator).to(clean.device);
    });

    /// <summary>Draws counts with the given means.</summary>
    public static Tensor Poisson(Tensor mean, Random random) => Tensors.Scoped(() =>
    {
        using Generator generator = random.NextGenerator();
        return poisson(mean.cpu(), generator).to(mean.device);
    });
}
