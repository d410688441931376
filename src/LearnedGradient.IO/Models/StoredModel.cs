using TorchSharp;
using static TorchSharp.torch;

namespace LearnedGradient.IO;

/// <summary>A model as plain arrays, between a file and libtorch. <c>Source</c> names it in messages.</summary>
internal sealed record StoredModel(string Source, ModelCard Card, IReadOnlyDictionary<string, NamedArray> Arrays)
{
    public const string OptimizerPrefix = "optimizer.";

    public long WeightCount => Weights.Sum(array => (long)array.Value.Values.Length);

    private IEnumerable<KeyValuePair<string, NamedArray>> Weights =>
        Arrays.Where(array => !array.Key.StartsWith(OptimizerPrefix, StringComparison.Ordinal));

    /// <summary>Reads a model, or the model within a checkpoint.</summary>
    public static StoredModel Read(string path)
    {
        (IReadOnlyDictionary<string, NamedArray> arrays, IReadOnlyDictionary<string, string> metadata) = SafeTensors.Read(path);
        return new StoredModel(path, ModelMetadata.Decode(metadata, path), arrays);
    }

    public static Dictionary<string, Tensor> Parameters(LearnedScheme scheme) =>
        scheme.named_parameters().ToDictionary(named => named.name, named => (Tensor)named.parameter);

    public static Dictionary<string, NamedArray> ToArrays(IEnumerable<KeyValuePair<string, Tensor>> tensors) =>
        tensors.ToDictionary(named => named.Key, named => new NamedArray(named.Value.shape, named.Value.ToFloats()));

    public Model Load()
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
        return new Model(scheme, Card);
    }

    public void CopyInto(Dictionary<string, Tensor> tensors, string prefix)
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
