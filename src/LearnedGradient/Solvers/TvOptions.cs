namespace LearnedGradient;

/// <summary>The settings of total-variation reconstruction.</summary>
public sealed record TvOptions
{
    /// <summary>The regularization weight λ. If null, it is chosen for each slice from the noise in its data.</summary>
    public double? Weight { get; init => field = value is { } weight ? Require.Positive(weight, "TV weight") : null; }

    /// <summary>The number of iterations.</summary>
    public int Iterations { get; init => field = Require.InRange(value, 1, 1_000_000, "number of TV iterations"); } = 300;

    /// <summary>
    /// Whether the image is kept at zero or above, as attenuation is. A reconstructor heeds data that show otherwise.
    /// </summary>
    public bool NonNegative { get; init; } = true;

    /// <summary>Whether TV sums the length of the gradient. By default it sums the absolute values of its two parts.</summary>
    public bool Isotropic { get; init; }
}
