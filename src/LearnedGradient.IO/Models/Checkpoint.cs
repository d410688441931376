using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>
/// A model file with the optimiser's tensors and the state of the run added. The seed and the step in that state are all the
/// random state there is.
/// </summary>
internal sealed record Checkpoint<TRun>(StoredModel Model, TRun Run)
    where TRun : class
{
    /// <summary>Restores the optimiser of a trainer that was made for <see cref="Model"/>.</summary>
    public void Restore(Trainer trainer) => Model.CopyInto(trainer.OptimizerState, StoredModel.OptimizerPrefix);
}

internal static class Checkpoint
{
    private const string RunKey = "run";

    public static void Write<TRun>(string path, Model model, Trainer trainer, TRun run)
    {
        Dictionary<string, string> metadata = ModelMetadata.Encode(model.Card, ModelMetadata.CheckpointFormat);
        metadata[RunKey] = JsonSerializer.Serialize(run, ModelMetadata.Json);
        var optimizer =
            trainer.OptimizerState.Select(state => KeyValuePair.Create(StoredModel.OptimizerPrefix + state.Key, state.Value));
        SafeTensors.Write(path, StoredModel.ToArrays(StoredModel.Parameters(model.Scheme).Concat(optimizer)), metadata);
    }

    public static Checkpoint<TRun> Read<TRun>(string path)
        where TRun : class
    {
        (IReadOnlyDictionary<string, NamedArray> arrays, IReadOnlyDictionary<string, string> metadata) = SafeTensors.Read(path);
        return new Checkpoint<TRun>(
            new StoredModel(path, ModelMetadata.Decode(metadata, path), arrays),
            ModelMetadata.Read<TRun>(metadata, RunKey, path) ?? throw ModelMetadata.Damaged(path, "it has no training state"));
    }
}
