namespace LearnedGradient;

/// <summary>Reads the noise off a sinogram.</summary>
internal static class NoiseEstimate
{
    // The median of |g[k-1] - 2 g[k] + g[k+1]| for white noise of sigma 1: 0.6745 sqrt(6).
    private const double MedianSecondDifference = 1.652;

    /// <summary>
    /// The sigma of each sinogram of a batch. Projections are smooth nearly everywhere, so the median ignores them.
    /// </summary>
    public static Tensor Sigma(Tensor sinograms) => Tensors.Scoped(() =>
    {
        if (sinograms.size(-1) < 3)
            return sinograms.new_zeros(sinograms.size(0));

        Tensor bends = sinograms.diff().diff().abs().flatten(1);
        return kthvalue(bends, (bends.size(1) + 1) / 2, 1).values / MedianSecondDifference;
    });
}
