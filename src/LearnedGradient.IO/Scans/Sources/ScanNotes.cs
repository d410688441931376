namespace LearnedGradient.IO;

/// <summary>A value and where it came from, in words that complete a finding, such as "from scan.json".</summary>
internal sealed record Sourced<T>(T Value, string Source);

/// <summary>What there is to tell the user about one scan, gathered while it is opened.</summary>
internal sealed class ScanNotes(string path)
{
    public string Path => path;

    public List<Finding> Findings { get; } = [];

    public List<string> Warnings { get; } = [];

    /// <summary>Whether the user was warned that the array may be transposed.</summary>
    public bool DoubtsLayout { get; set; }

    public void Record(string topic, string text) => Findings.Add(new(topic, text));

    public void Record(string topic, string text, string source) => Record(topic, $"{text} ({source})");

    public void Warn(string text) => Warnings.Add(text);

    public InvalidInputException Error(string cause, string remedy) => new(path, cause, remedy);
}
