namespace LearnedGradient;

/// <summary>The settings that all reconstruction methods have in common.</summary>
public sealed record ReconstructionSettings
{
    /// <summary>The corrections to turn off in each slice. Only those of sign, overhang and truncation apply here.</summary>
    public Flaws Ignore { get; init; }

    /// <summary>The projector. Models of format version 1 keep the direct one unless another is asked for.</summary>
    public ProjectorKind Projector { get; init; }
}
