namespace LearnedGradient.IO;

/// <summary>Reconstruction by a trained unrolled network.</summary>
public sealed record LearnedMethod : Method
{
    /// <summary>The model; by default, <see cref="ModelFile.BestFor"/> the scan.</summary>
    public StoredModel? Model { get; init; }

    /// <inheritdoc/>
    public override string Name => "learned";

    internal override string?[] Inputs => Model is { IsBundled: false } ? [Model.Source] : [];

    internal override ScanOptions Complete(ScanOptions options) => options with { Model = options.Model ?? Model };

    internal override PreparedMethod Prepare(SystemModel system, Func<Tensor> typical, JobContext context)
    {
        StoredModel chosen = Choose(system, system.Sample ?? typical(), context);
        Model model = chosen.Load(context.Device);
        var reconstructor = new GuardedReconstructor(system, LearnedReconstructor.AlgorithmFor(model));
        return new(reconstructor, $"model {chosen.Source}{(reconstructor.Couples ? ", with neighbouring slices" : "")}", model);
    }

    private StoredModel Choose(SystemModel system, Tensor sample, JobContext context)
    {
        Acquisition acquisition = system.Slice;
        StoredModel chosen = Model
            ?? (ModelFile.BestFor(acquisition, sample) is var best && system.Refusal(best.Card) is null
                ? best
                : ModelFile.Find(ModelFile.General));
        if (system.Refusal(chosen.Card) is { } refusal)
            throw new InvalidInputException(chosen.Source, refusal, $"Use LearnedMethod.Model = {ModelFile.General}.");

        if (Model is not null)
        {
            ModelFile.WarnOfHiddenFolder(Model, context.Warn);
        }
        else
        {
            context.Tell(
                from other in ModelFile.Specialists
                where other != chosen && other.Card.Fits(acquisition) && system.Refusal(other.Card) is null
                select new Finding("Not used", $"{other.Source} fits the geometry, but {other.Mismatch(acquisition, sample)}"));
        }

        if (chosen.Mismatch(acquisition, sample) is { } mismatch)
        {
            string other = chosen.Card is { Acquisition: null, Setup: null }
                ? nameof(TvMethod)
                : $"LearnedMethod.Model = {ModelFile.General}";
            context.Warn(
                $"The model {chosen.Source} may do badly here: {mismatch}. Try {other}, or train with TrainingJob.LikePath.");
        }

        return chosen;
    }
}
