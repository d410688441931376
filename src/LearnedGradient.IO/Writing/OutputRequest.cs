using System.Collections.ObjectModel;
using System.Text.Json.Nodes;

namespace LearnedGradient.IO;

/// <summary>A result to be written, with whatever a format may have a place for.</summary>
internal sealed record OutputRequest(string Path, StackShape Shape)
{
    private readonly double? sliceDistance;

    /// <summary>32 for the values as they are, or 16 for levels with a recorded scale.</summary>
    public int Bits { get; init; } = 32;

    /// <summary>The values that a picture shows, or that 16-bit levels span. Float32 keeps all values.</summary>
    public DisplayWindow? Window { get; init; }

    /// <summary>The side of a pixel.</summary>
    public double? PixelSize { get; init; }

    /// <summary>The distance from a slice to the next, which is the pixel size unless it is given.</summary>
    public double? SliceDistance
    {
        get => sliceDistance ?? PixelSize;
        init => sliceDistance = value;
    }

    /// <summary>The unit of both lengths, such as "mm".</summary>
    public string? LengthUnit { get; init; }

    /// <summary>Texts that say how the result was made, such as "command". A resumed run keeps the first run's.</summary>
    public IReadOnlyDictionary<string, string> Provenance { get; init; } = ReadOnlyDictionary<string, string>.Empty;

    /// <summary>A fingerprint of the input and the options, or null if the run cannot be resumed.</summary>
    public string? ResumeKey { get; init; }

    /// <summary>Whether to carry on from the checkpoint of an earlier run, if there is one.</summary>
    public bool Resume { get; init; }

    /// <summary>What 16-bit levels stand for. Null for float32, and for as long as the range is not known.</summary>
    public ValueScale? Scale => Bits == 16 && Window is { } window ? new ValueScale(window) : null;

    /// <summary>The bytes that a stored slice takes.</summary>
    public long SliceBytes => (long)Shape.SliceLength * (Bits / 8);

    /// <summary>The provenance for a format that has room for a single text, or null if there is none.</summary>
    public string? ProvenanceJson => Provenance.Count == 0 ? null : AsciiJson.Of(ProvenanceObject());

    /// <summary>Whether a text that a file records is the provenance of a reconstruction.</summary>
    public static bool IsProvenance(string? json) =>
        json is ['{', ..] && ((string[])["\"command\":", "\"geometry\":"]).All(json.Contains);

    public JsonObject ProvenanceObject() => new(Provenance
        .OrderBy(entry => entry.Key, StringComparer.Ordinal)
        .Select(entry => KeyValuePair.Create(entry.Key, (JsonNode?)entry.Value)));
}
