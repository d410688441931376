namespace LearnedGradient.IO;

/// <summary>A value and where it came from.</summary>
internal sealed record Sourced<T>(T Value, Origin Source);

/// <summary>Marks a finding that was worked out from the data under the rest of the geometry, and so falls with that.</summary>
/// <param name="Text">The value alone.</param>
/// <param name="Tolerance">How far it may be from the truth, if that is known.</param>
internal sealed record Estimate(string Text, double? Tolerance);

/// <summary>What there is to tell the user about one scan, gathered while it is opened. Nothing is decided by it.</summary>
internal sealed class ScanNotes(string path)
{
    public string Path => path;

    public List<Finding> Findings { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Record(string topic, string text) => Findings.Add(new(topic, text));

    public void Record(string topic, string text, Origin source) =>
        Findings.Add(new(topic, $"{text} ({source})")
        {
            IsAssumed = source.IsAssumed,
            Value = source.IsEstimated ? new Estimate(text, source.Tolerance) : null,
        });

    public void Warn(string text) => Warnings.Add(text);

    public InvalidInputException Error(string cause, string remedy) => new(path, cause, remedy);
}
