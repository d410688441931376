namespace LearnedGradient;

/// <summary>How the iterations on a level can do without its operators.</summary>
/// <param name="Filter">Nearly the preconditioner after the projection.</param>
/// <param name="LowPassSigma">The blur of a correction, in pixels, that equals the level's low-pass filter on a residual.</param>
internal sealed record RoundTrip(RoundTripFilter Filter, double LowPassSigma)
{
    // The filter's errors go with the object's fine detail, and hide in the noise. From the first of these noise levels on, one
    // projection serves four iterations, and from the second two do. At either, the worst of six simulated objects lost 0.2 dB.
    private const double NoiseForOne = 0.18, NoiseForTwo = 0.11;

    /// <summary>The filter's errors over those of a plain scan's.</summary>
    public double Roughness { get; init; } = 1;

    /// <summary>Whether an iteration needs the operators, at a <see cref="ProblemLevel.Noise"/>.</summary>
    /// <param name="iteration">Counted from 0 within the level.</param>
    /// <param name="noise">As a fraction of the amplitude, and over the <see cref="Roughness"/>.</param>
    public static bool NeedsOperators(int iteration, double noise) =>
        iteration % (noise >= NoiseForOne ? 4 : noise >= NoiseForTwo ? 2 : 1) == 0;
}
