namespace LearnedGradient.IO;

/// <summary>One fact about a file or a job, for people to check. Its wording may change between releases.</summary>
/// <param name="Topic">What it is about, such as "Center".</param>
/// <param name="Text">The value, and where it came from.</param>
public sealed record Finding(string Topic, string Text)
{
    /// <summary>Whether part of it is assumed: nothing states it, and the data do not prove it.</summary>
    public bool IsAssumed { get; internal init; }

    /// <summary>
    /// The grade of a finding that judges the fit to the data: "good", "fair", "poor" or "bad". These words are stable.
    /// </summary>
    public string? Grade => Value is DataFit fit ? $"{fit.Grade}".ToLowerInvariant() : null;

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

    /// <summary>Whether the data gave or confirmed the value, under the rest of the geometry.</summary>
    public bool IsEstimated { get; private init; }

    /// <summary>How far such a value may be from the truth, if that is known.</summary>
    public double? Tolerance { get; private init; }

    public static Origin Estimated(string text) => new(text, IsAssumed: false) { IsEstimated = true };

    public static Origin Estimated(string text, double tolerance, string more = "") =>
        Estimated($"{text} to within {tolerance:0.0#}{more}") with { Tolerance = tolerance };

    public static implicit operator Origin(string text) => new(text, IsAssumed: false);

    public static Origin operator +(Origin one, Origin more) => new(one.Text + more.Text, one.IsAssumed || more.IsAssumed);

    /// <summary>Both, unless they are the same.</summary>
    public Origin And(Origin other, string between) => this == other ? this : this + between + other;

    public override string ToString() => Text;
}
