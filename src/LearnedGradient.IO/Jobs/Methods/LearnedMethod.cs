namespace LearnedGradient.IO;

/// <summary>A trained scheme.</summary>
public sealed record LearnedMethod : Method
{
    /// <summary>The model; by default, <see cref="ModelFile.BestFor"/> the scan.</summary>
    public StoredModel? Model { get; init; }

    /// <inheritdoc/>
    public override string Name => "learned";

    internal override int BytesPerPixel => 300;

    internal override string?[] Inputs => Model is { IsBundled: false } ? [Model.Source] : [];

    internal override ScanOptions Complete(ScanOptions options) => options with { Model = options.Model ?? Model };

    internal override PreparedMethod Prepare(
        Acquisition acquisition, ReconstructionSettings settings, Func<Tensor> sample, JobContext context)
    {
        StoredModel chosen = Choose(acquisition, sample(), context);
        Model model = chosen.Load(context.Device);
        var reconstructor = new LearnedReconstructor(model, acquisition) { Settings = settings };
        return new PreparedMethod(reconstructor, $"model {chosen.Source}", model)
        {
            Trace = (sinogram, observe) =>
            {
                reconstructor.Observe = observe;
                reconstructor.Reconstruct(sinogram).Dispose();
                reconstructor.Observe = null;
            },
        };
    }

    internal override PreparedCone Prepare(ConeSafeguard guard, Tensor sample, JobContext context)
    {
        // A model that was trained on this scan knows it as it was measured, with its dose.
        StoredModel named = Model ?? ModelFile.Find(ModelFile.General);
        var measured = new Acquisition(guard.MeasuredFan, named.Card.Acquisition?.Counts);
        StoredModel chosen =
            (this with { Model = named }).Choose(measured, measured.FromLineIntegrals(guard.Measured(sample)), context);
        if (chosen.Card is not { Architecture.IsScaleFree: true, Setup: null })
        {
            throw new InvalidInputException(
                chosen.Source,
                "Only a multiscale model with no fixed setup can reconstruct a cone beam.",
                $"Use LearnedMethod.Model = {ModelFile.General}.");
        }

        Model model = chosen.Load(context.Device);
        return new PreparedCone(
            (slab, progress) => new ConeLearnedReconstructor(model, slab)
            {
                Sample = sample,
                MeasuredCells = guard.MeasuredCells,
                Progress = progress,
            },
            ConeLearnedReconstructor.Cost(chosen.Card.Architecture),
            $"model {chosen.Source}",
            model);
    }

    private StoredModel Choose(Acquisition acquisition, Tensor sample, JobContext context)
    {
        StoredModel chosen = Model ?? ModelFile.BestFor(acquisition, sample);
        if (Model is not null)
        {
            ModelFile.WarnOfHiddenFolder(Model, context.Warn);
        }
        else
        {
            context.Tell(
                from other in ModelFile.Specialists
                where other != chosen && other.Card.Fits(acquisition)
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
