namespace LearnedGradient.IO;

/// <summary>One fact about a file or a job, for people to check. Its wording may change between releases.</summary>
/// <param name="Topic">What it is about, such as "Center".</param>
/// <param name="Text">The value, and where it came from.</param>
public sealed record Finding(string Topic, string Text)
{
    internal const string Assumed = "assumed";

    /// <summary>Whether some of it is a guess, which nothing states and the data do not prove.</summary>
    public bool IsAssumed => Text.Contains(Assumed, StringComparison.Ordinal);

    /// <inheritdoc/>
    public override string ToString() => $"{Topic + ":",-13} {Text}";
}
