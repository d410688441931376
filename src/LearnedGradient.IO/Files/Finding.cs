namespace LearnedGradient.IO;

/// <summary>One fact about a file or a job, for people to check. Its wording may change between releases.</summary>
/// <param name="Topic">What it is about, such as "Center".</param>
/// <param name="Text">The value, and where it came from.</param>
public sealed record Finding(string Topic, string Text)
{
    /// <summary>Whether some of it is a guess, which nothing states and the data do not prove.</summary>
    public bool IsAssumed { get; internal init; }

    /// <summary>What the text was made from, for code that decides by it.</summary>
    internal object? Value { get; init; }

    /// <summary>Whether it matters only while the job runs.</summary>
    internal bool IsTransient { get; init; }

    /// <inheritdoc/>
    public override string ToString() => $"{Topic + ":",-13} {Text}";
}

/// <summary>Where a value came from.</summary>
/// <param name="Text">Words that complete a finding, such as "from scan.json".</param>
/// <param name="IsAssumed">Whether it is a guess.</param>
internal readonly record struct Origin(string Text, bool IsAssumed)
{
    public static Origin Assumed => new("assumed", IsAssumed: true);

    public static implicit operator Origin(string text) => new(text, IsAssumed: false);

    public static Origin operator +(Origin one, Origin more) => new(one.Text + more.Text, one.IsAssumed || more.IsAssumed);

    /// <summary>Both, unless they are the same.</summary>
    public Origin And(Origin other, string between) => this == other ? this : this + between + other;

    public override string ToString() => Text;
}
