namespace LearnedGradient;

/// <summary>What all reconstruction methods can be told.</summary>
public sealed record ReconstructionSettings
{
    /// <summary>Of sign, overhang and truncation, those that are not to be looked for in each slice.</summary>
    public Flaws Ignore { get; init; }

    /// <summary>How to project. Models of format version 1 keep the direct projector unless another is asked for.</summary>
    public ProjectorKind Projector { get; init; }
}
