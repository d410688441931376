namespace LearnedGradient;

/// <summary>From line integrals p to mean photon counts, <c>N exp(-mu p)</c>.</summary>
/// <param name="counts">I0 as N, and the attenuation mu.</param>
public sealed class BeerLambert(PhotonCounts counts) : Operator
{
    // No scanner sees a transmission outside exp(±30). Within it, float32 holds the counts, their squares and inverses.
    private const double LargestExponent = 30;

    /// <summary>The way back from noisy counts g, <c>-log((g + 1) / N) / mu</c>. The 1 keeps a count of zero finite.</summary>
    public Operator Inverse { get; } =
        From(g => Tensors.Scoped(() => log((g.clamp_min(0) + 1) / counts.Photons) / -counts.Attenuation));

    /// <inheritdoc/>
    public override Tensor Apply(Tensor x) =>
        Tensors.Scoped(() => exp((x * -counts.Attenuation).clamp(-LargestExponent, LargestExponent)) * counts.Photons);

    /// <inheritdoc/>
    public override Linearization Linearize(Tensor x)
    {
        Tensor mean = Apply(x);
        return new Linearization(mean, direction => Tensors.Scoped(() => mean * direction * -counts.Attenuation));
    }
}
