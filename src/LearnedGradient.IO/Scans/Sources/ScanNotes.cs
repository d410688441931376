namespace LearnedGradient.IO;

/// <summary>A value and where it came from.</summary>
internal sealed record Sourced<T>(T Value, Origin Source);

/// <summary>What there is to tell the user about one scan, gathered while it is opened. Nothing is decided by it.</summary>
internal sealed class ScanNotes(string path)
{
    public string Path => path;

    public List<Finding> Findings { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Record(string topic, string text) => Findings.Add(new(topic, text));

    public void Record(string topic, string text, Origin source) =>
        Findings.Add(new(topic, $"{text} ({source})") { IsAssumed = source.IsAssumed });

    public void Warn(string text) => Warnings.Add(text);

    public InvalidInputException Error(string cause, string remedy) => new(path, cause, remedy);
}
