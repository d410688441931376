namespace LearnedGradient;

/// <summary>How a projector computes on the CPU. A GPU always computes directly.</summary>
public enum ProjectorKind
{
    /// <summary>
    /// <see cref="Fourier"/> where it is clearly faster, and otherwise <see cref="Direct"/>. The geometry alone decides.
    /// </summary>
    Automatic,

    /// <summary>Ray by ray or pixel by pixel, at a cost of N² for each view.</summary>
    Direct,

    /// <summary>
    /// By the Fourier slice theorem, at a cost of N² log N, with nearly the frequency response of <see cref="Direct"/>.
    /// </summary>
    Fourier,
}
