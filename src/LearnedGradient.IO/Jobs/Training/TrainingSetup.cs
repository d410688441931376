namespace LearnedGradient.IO;

/// <summary>What a run trains, on what and how.</summary>
/// <param name="Model">The model, on the job's device.</param>
/// <param name="Examples">What it learns from and is judged on.</param>
/// <param name="Recipe">How it learns.</param>
/// <param name="Seed">Selects the examples.</param>
/// <param name="Findings">What is told at the start and recorded in the model.</param>
internal sealed record TrainingSetup(Model Model, ExampleSet Examples, Recipe Recipe, long Seed, Finding[] Findings)
{
    // The paper's settings for heads, and the share of the fast rate that keeps what a trained model has learned.
    private const double PaperHeadsRate = 1e-5;
    private const double FineTuningShare = 0.3;

    // Views are noisier teachers than true images.
    private const double HeldOutRate = 3e-4;

    private const string DataTopic = "Trained on";
    private const string EarlierTopic = "Earlier";

    /// <summary>Whether the starting weights stay the result unless others validate better.</summary>
    public bool KeepsStart { get; init; }

    public static TrainingSetup FromOptions(TrainingJob job, Checkpoint<RunState>? checkpoint, JobContext context)
    {
        TrainingData data = TrainingData.Read(
            job, () => checkpoint?.Model ?? (InitOf(job, ModelFile.General) is { } name ? ModelFile.Find(name) : null), context);
        string? init = InitOf(job, data.StartsFrom);
        if (init is not null)
            GivenOptions.Refuse(job, "does not go with TrainingJob.Init, whose model has its own shape", SchemeOptions.Names);

        Recipe recipe = ReadRecipe(job, init is not null, context.Cluster.Size);
        recipe = data.HoldsOutViews && job.LearningRate is null && recipe.IsFast
            ? recipe with { LearningRate = HeldOutRate }
            : recipe;
        string lossName = job.Loss ?? (
            data.HoldsOutViews ? "held-out"
            : job.SinogramsPath is not null ? "unsupervised"
            : recipe.IsFast ? "log-squared"
            : "squared");
        if (job.SinogramsPath is not null && lossName != "unsupervised")
        {
            throw new ArgumentException(
                $"TrainingJob.Loss = {lossName} needs true images, and sinograms have none. Leave it out.");
        }

        StoredModel? resumed = checkpoint?.Model, stored = resumed ?? Start(init, data, context);
        if (stored?.Card.Setup is not null)
        {
            throw new InvalidInputException(
                stored.Source, "The model has a fixed setup.", "Train it further from the program that made its examples.");
        }
        if (resumed is not null)
            RequireSameData(resumed, data, context);

        long seed = job.Seed ?? 0;
        Architecture architecture = stored?.Card.Architecture ?? SchemeOptions.Read(job, data.Acquisition, recipe);
        bool gainsNeighbours = job.Neighbours is { } wanted && wanted != (architecture as AdaptiveDescent)?.Neighbours;
        if (gainsNeighbours)
        {
            architecture = architecture is AdaptiveDescent { Neighbours: 0 } adaptive
                ? adaptive with { Neighbours = job.Neighbours!.Value }
                : throw new ArgumentException("TrainingJob.Neighbours needs an adaptive scheme that has none yet.");
        }
        if (data.Acquisition is null && !architecture.IsScaleFree)
        {
            throw new ArgumentException(
                "The starting model is tied to one scanner, and cannot train on random ones. Give ScanOptions.GeometryPath.");
        }

        ModelCard card = resumed?.Card ?? ModelCard.For(architecture, data.Acquisition);
        LearnedScheme scheme = stored?.Load().Scheme ?? architecture.Create(seed, recipe);
        if (gainsNeighbours && stored is not null)
        {
            using LearnedScheme ofSlices = scheme;
            scheme = AdaptiveDescent.WithNeighbours(ofSlices, job.Neighbours!.Value);
        }

        scheme.to(context.Hardware);
        ExampleSet examples = data.Pose(card);

        using DisposeScope scope = NewDisposeScope();
        Tensor? sample = data.Acquisition is null || data.HoldsOutViews ? null : TypicalData(examples, data.Acquisition);
        DataStatistics? seen = architecture.IsScaleFree ? null : DataStatistics.Of(data.Acquisition!, sample!);
        recipe = recipe with
        {
            BatchSize = checkpoint?.Run.BatchSize ?? recipe.BatchSize,
            Loss = data.HoldsOutViews ? HeldOutViews.Loss : LossNamed(lossName, card, sample),
        };
        return new TrainingSetup(new Model(scheme, card with { TrainingData = seen }), examples, recipe, seed,
        [
            new(DataTopic, data.Description),
            new("Start", init ?? "random weights"),
            .. EarlierRuns(stored?.Card, isResumed: resumed is not null),
            new("Recipe", $"{Describe(recipe)}, {lossName} loss"),
            new("Seed", $"{seed}"),
        ])
        {
            KeepsStart = data.HoldsOutViews,
        };
    }

    /// <summary>For a program's own model and examples. A checkpoint's weights replace the model's.</summary>
    public static TrainingSetup ForOwn(
        Model model, ExampleSet examples, Recipe recipe, long seed, Checkpoint<RunState>? checkpoint, JobContext context)
    {
        if (checkpoint?.Model is { } resumed)
        {
            if (resumed.Card.Architecture != model.Scheme.Architecture)
            {
                throw new InvalidInputException(
                    resumed.Source, "The run began with another scheme.", "Give the same, or another folder.");
            }
            resumed.CopyInto(StoredModel.Parameters(model.Scheme), prefix: "");
            recipe = recipe with { BatchSize = checkpoint.Run.BatchSize };
        }

        model.Scheme.to(context.Hardware);
        return new TrainingSetup(model, examples, recipe, seed,
        [
            .. EarlierRuns(checkpoint?.Model.Card ?? model.Card, isResumed: checkpoint is not null),
            new("Recipe", Describe(recipe)),
            new("Seed", $"{seed}"),
        ]);
    }

    private static string? InitOf(TrainingJob job, string? usual) =>
        (job.Init ?? (SchemeOptions.AreGiven(job) ? null : usual)) is var name and not "none" ? name : null;

    private static string Describe(Recipe recipe) =>
        $"{recipe.Name}, batch size {recipe.BatchSize}, learning rate {recipe.LearningRate:G3}";

    /// <summary>The model to start from, if any. A primal-dual scheme gets the scale factors of the new scanner.</summary>
    private static StoredModel? Start(string? name, TrainingData data, JobContext context)
    {
        if (name is null)
            return null;
        StoredModel model = ModelFile.Find(name);
        ModelFile.WarnOfHiddenFolder(model, context.Warn);
        return model.Card.Architecture is LearnedPrimalDual old && data.Acquisition is { } scanner
            ? new StoredModel(model.Source, model.Card with { Architecture = Tomography.ScaledFor(scanner, old) }, model.Arrays)
            : model;
    }

    private static Loss LossNamed(string name, ModelCard card, Tensor? sample) => name switch
    {
        "log-squared" => Losses.LogSquaredError,
        "across-scales" => Losses.AcrossScales,
        "squared" => Losses.SquaredError,
        "supremum" => Losses.Supremum,
        not "unsupervised" => throw SchemeOptions.Unknown("TrainingJob.Loss", name),
        _ when sample is not null => TvWeight.UnsupervisedLoss(card, sample[0]),
        _ => throw new ArgumentException("The unsupervised loss needs one scanner. Give ScanOptions.GeometryPath."),
    };

    /// <summary>A checkpoint keeps paths as they were typed, and they may lead elsewhere by now.</summary>
    private static void RequireSameData(StoredModel resumed, TrainingData data, JobContext context)
    {
        if (data.Acquisition is { } scanner && !resumed.Card.Fits(scanner))
        {
            throw new InvalidInputException(
                resumed.Source, "The run began with another geometry.", "Resume from the same folder, with the same files.");
        }
        if (resumed.Card.Provenance.GetValueOrDefault(DataTopic) is { } before && before != data.Description)
            context.Warn($"The data have changed. The run began with {before}.");
    }

    /// <summary>
    /// The runs behind the starting weights, latest first, so that the record outlives the starting model's file.
    /// </summary>
    private static Finding[] EarlierRuns(ModelCard? start, bool isResumed)
    {
        string? run = isResumed || Fact("Command") is null ? null : $"{Fact("Command")} ({Fact("Time")})";
        string runs = string.Join(", after ", new[] { run, Fact(EarlierTopic) }.OfType<string>());
        return runs.Length > 0 ? [new(EarlierTopic, runs)] : [];

        string? Fact(string topic) => start?.Provenance.GetValueOrDefault(topic);
    }

    /// <summary>The median of a few validation examples, since one may be blank or faint.</summary>
    private static Tensor TypicalData(ExampleSet examples, Acquisition acquisition)
    {
        Tensor[] samples =
            [.. Enumerable.Range(0, Math.Min(5, examples.ValidationCount)).Select(index => examples.Validation(index).Data)];
        return samples.OrderBy(sample => DataStatistics.Of(acquisition, sample).Magnitude).ElementAt(samples.Length / 2);
    }

    private static Recipe ReadRecipe(TrainingJob job, bool fineTuning, int ranks)
    {
        Recipe recipe = job.Recipe switch
        {
            null or "fast" => Recipe.Fast with
            {
                BatchSize = ranks,
                LearningRate = Recipe.Fast.LearningRate * (fineTuning ? FineTuningShare : 1),
            },
            "paper" when job.Dataset == BuiltInDataset.Heads.Name =>
                Recipe.Paper with { BatchSize = 1, LearningRate = PaperHeadsRate },
            "paper" => Recipe.Paper,
            _ => throw SchemeOptions.Unknown("TrainingJob.Recipe", job.Recipe),
        };
        return recipe with
        {
            BatchSize = job.BatchSize ?? recipe.BatchSize,
            LearningRate = job.LearningRate ?? recipe.LearningRate,
        };
    }
}
