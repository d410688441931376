using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>A model as its file holds it. Only <see cref="Load"/> and <see cref="Mismatch"/> need libtorch.</summary>
public sealed class StoredModel
{
    internal const string OptimizerPrefix = "optimizer.";

    internal StoredModel(string source, ModelCard card, IReadOnlyDictionary<string, NamedArray> arrays) =>
        (Source, Card, Arrays) = (source, card, arrays);

    /// <summary>The bundled name, or the file.</summary>
    public string Source { get; }

    /// <summary>The scanner that it was trained for, or null if it is not tied to one.</summary>
    public Acquisition? Acquisition => Card.Acquisition;

    /// <summary>Describes its network and scanner, and how it was trained.</summary>
    public IReadOnlyList<Finding> Findings =>
    [
        new("Model", $"{Source}, {Weights.Sum(array => (long)array.Value.Values.Length)} weights"),
        new("Scheme", string.Join(", ", JsonSerializer.SerializeToElement(Card.Architecture, ModelMetadata.Json)
            .EnumerateObject().Select(setting => $"{setting.Name} {setting.Value}"))),
        .. Acquisition?.Describe() ?? [new("Geometry", "not tied to one")],
        .. Card.Setup is { Image: var grid } setup
            ? [new("Setup", $"limited angle, {grid.Rows} x {grid.Columns} pixels of {grid.PixelSize:G4}, " +
                $"one material of {setup.Attenuation:G4} that hardens by {setup.Hardening:G4}")]
            : Array.Empty<Finding>(),
        .. Card.Provenance.Select(fact => new Finding(fact.Key, fact.Value)),
    ];

    internal ModelCard Card { get; }

    internal IReadOnlyDictionary<string, NamedArray> Arrays { get; }

    internal bool IsBundled { get; init; }

    private IEnumerable<KeyValuePair<string, NamedArray>> Weights =>
        Arrays.Where(array => !array.Key.StartsWith(OptimizerPrefix, StringComparison.Ordinal));

    /// <summary>Reads a model, or the model within a checkpoint.</summary>
    internal static StoredModel Read(string path)
    {
        (IReadOnlyDictionary<string, NamedArray> arrays, IReadOnlyDictionary<string, string> metadata) = SafeTensors.Read(path);
        return new StoredModel(path, ModelMetadata.Decode(metadata, path), arrays);
    }

    internal static Dictionary<string, Tensor> Parameters(LearnedScheme scheme) =>
        scheme.named_parameters().ToDictionary(named => named.name, named => (Tensor)named.parameter);

    internal static Dictionary<string, NamedArray> ToArrays(IEnumerable<KeyValuePair<string, Tensor>> tensors) =>
        tensors.ToDictionary(named => named.Key, named => new NamedArray(named.Value.shape, named.Value.ToFloats()));

    /// <inheritdoc/>
    public override string ToString() => Source;

    /// <summary>How a scan differs from what the model was trained for, or null if the model suits it.</summary>
    /// <param name="acquisition">How the scan was measured.</param>
    /// <param name="sinogram">A typical slice of it, as <c>[view, column]</c> or a batch of one.</param>
    public string? Mismatch(Acquisition acquisition, Tensor sinogram) =>
        Card.Mismatch(acquisition, DataStatistics.Of(acquisition, sinogram));

    /// <summary>Builds the model, by default on the CPU.</summary>
    /// <exception cref="InvalidInputException">The weights do not fit the scheme.</exception>
    public Model Load(Device? device = null)
    {
        LearnedScheme scheme;
        try
        {
            scheme = Card.Architecture.Create();
        }
        catch (ArgumentException error)
        {
            throw ModelMetadata.Damaged(Source, error.Message.TrimEnd('.'));
        }

        Dictionary<string, Tensor> parameters = Parameters(scheme);
        if (Weights.Select(array => array.Key).Except(parameters.Keys).FirstOrDefault() is { } stray)
            throw ModelMetadata.Damaged(Source, $"its architecture has no use for \"{stray}\"");

        CopyInto(parameters, prefix: "");
        scheme.to(device ?? CPU);
        return new Model(scheme, Card);
    }

    internal void CopyInto(Dictionary<string, Tensor> tensors, string prefix)
    {
        using DisposeScope scope = NewDisposeScope();
        using IDisposable editing = no_grad();
        foreach ((string name, Tensor tensor) in tensors)
        {
            if (!Arrays.TryGetValue(prefix + name, out NamedArray? array) || !array.Shape.SequenceEqual(tensor.shape))
                throw ModelMetadata.Damaged(Source, $"it has no \"{prefix}{name}\" of shape [{string.Join(", ", tensor.shape)}]");
            tensor.copy_(Tensors.From(array.Values, array.Shape));
        }
    }
}
