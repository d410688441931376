namespace LearnedGradient.IO;

/// <summary>A value and where it came from, in words that complete a finding, such as "from --arc".</summary>
internal sealed record Sourced<T>(T Value, string Source);

/// <summary>What there is to tell the user about one scan, gathered while it is opened.</summary>
internal sealed class ScanNotes(string path)
{
    public const string Assumed = "assumed";

    public string Path => path;

    public List<(string Topic, string Text)> Findings { get; } = [];

    public List<string> Warnings { get; } = [];

    public void Find(string topic, string text) => Findings.Add((topic, text));

    public void Find(string topic, string text, string source) => Find(topic, $"{text} ({source})");

    public void Warn(string text) => Warnings.Add(text);

    public InvalidInputException Error(string cause, string remedy) => new(path, cause, remedy);
}
