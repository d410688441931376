namespace LearnedGradient.IO;

/// <summary>How the arrays of an archive make up a scan.</summary>
/// <param name="Convention">The name of the layout, or null for an array that stands alone.</param>
/// <param name="Data">The measurements.</param>
/// <param name="Axes">The order of their axes, and of those of the flats and darks.</param>
internal sealed record ScanLayout(string? Convention, NumericArray Data, AxisOrder Axes)
{
    public NumericArray? Flats { get; init; }

    public NumericArray? Darks { get; init; }

    public ScanMetadata Metadata { get; init; } = new();

    /// <summary>What was done to the stored values, for the user to check.</summary>
    public IReadOnlyList<string> Remarks { get; init; } = [];
}
