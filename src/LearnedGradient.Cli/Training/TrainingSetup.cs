namespace LearnedGradient.Cli;

/// <summary>Turns the options of a run into its model, data and recipe.</summary>
internal sealed class TrainingSetup : IDisposable
{
    // The paper's settings for heads, and the share of the fast rate that keeps what a trained model has learned.
    private const double PaperHeadsRate = 1e-5;
    private const double FineTuningShare = 0.3;

    private const string DataTopic = "Trained on";
    private const string EarlierTopic = "Earlier";

    /// <summary>Checks the input, and only then calls <paramref name="start"/> to load libtorch.</summary>
    public TrainingSetup(
        ParseResult args, TrainingOptions options, StoredModel? resumed, int? batchSize, int ranks, Func<Device> start)
    {
        TrainingData data = TrainingData.Read(args, options);
        string? init = args.GetValue(options.Init) ?? (options.Architecture.All.Any(args.Has) ? null : data.StartsFrom);
        init = init == "none" ? null : init;
        if (init is not null)
            args.Refuse("does not go with --init, whose model has its own shape", options.Architecture.All);

        Recipe recipe = ReadRecipe(args, options, init is not null, ranks);
        string lossName = args.GetValue(options.Loss)
            ?? (args.Has(options.Sinograms) ? "unsupervised" : recipe.IsFast ? "log-squared" : "squared");
        if (args.Has(options.Sinograms) && lossName != "unsupervised")
            throw new UsageException($"--loss {lossName} needs true images, and --sinograms has none. Leave it out.");

        StoredModel? stored = resumed ?? ModelChoice.Named(init);
        Device = start();
        Seed = args.GetValue(options.Seed);
        if (resumed is not null)
            RequireSameData(resumed, data);
        else if (stored?.Card.Architecture is LearnedPrimalDual old && data.Acquisition is { } scanner)
            stored = stored with { Card = stored.Card with { Architecture = Tomography.ScaledFor(scanner, old) } };

        Architecture architecture = stored?.Card.Architecture ?? options.Architecture.Read(args, data.Acquisition, recipe);
        ModelCard card = resumed?.Card ?? NewCard(architecture, data.Acquisition);
        LearnedScheme scheme = stored?.Load().Scheme ?? architecture.Create(Seed, recipe);
        scheme.to(Device);
        Dataset = data.Pose(card);

        using DisposeScope scope = NewDisposeScope();
        Tensor? sample = data.Acquisition is null ? null : TypicalData(Dataset, data.Acquisition);
        bool dependsOnScale = sample is not null && architecture is not MultiscaleDescent;
        Model =
            new Model(scheme, card with { TrainingData = dependsOnScale ? DataStatistics.Of(data.Acquisition!, sample!) : null });
        Recipe = recipe with
        {
            BatchSize = batchSize ?? recipe.BatchSize,
            Loss = lossName switch
            {
                "log-squared" => Losses.LogSquaredError,
                "squared" => Losses.SquaredError,
                "supremum" => Losses.Supremum,
                _ when sample is not null => Tomography.UnsupervisedLoss(card, sample[0]),
                _ => throw new UsageException("--loss unsupervised needs one scanner. Give --geometry."),
            },
        };
        Facts =
        [
            (DataTopic, data.Description),
            ("Start", init ?? "random weights"),
            .. EarlierRuns(stored, isResumed: resumed is not null),
            ("Recipe", $"{Recipe.Name}, batch size {Recipe.BatchSize}, learning rate {Recipe.LearningRate:G3}, {lossName} loss"),
            ("Seed", $"{Seed}"),
        ];
    }

    public Model Model { get; }

    public Dataset Dataset { get; }

    public Recipe Recipe { get; }

    public Device Device { get; }

    public long Seed { get; }

    /// <summary>What is printed at the start and recorded in the model.</summary>
    public (string Topic, string Text)[] Facts { get; }

    public void Dispose() => Model.Dispose();

    /// <summary>A checkpoint keeps paths as they were typed, and they may lead elsewhere by now.</summary>
    private static void RequireSameData(StoredModel resumed, TrainingData data)
    {
        if (data.Acquisition is { } scanner && !resumed.Card.Fits(scanner))
        {
            throw new InvalidInputException(
                resumed.Source, "The run began with another geometry.", "Resume from the same folder, with the same files.");
        }
        if (resumed.Card.Provenance.GetValueOrDefault(DataTopic) is { } before && before != data.Description)
            Messages.Warning($"The data have changed. The run began with {before}.");
    }

    /// <summary>The runs behind the starting weights, latest first, so that the record outlives the file of --init.</summary>
    private static IEnumerable<(string, string)> EarlierRuns(StoredModel? start, bool isResumed)
    {
        string? run = isResumed || Fact("Command") is null ? null : $"{Fact("Command")} ({Fact("Time")})";
        string runs = string.Join(", after ", new[] { run, Fact(EarlierTopic) }.OfType<string>());
        return runs.Length > 0 ? [(EarlierTopic, runs)] : [];

        string? Fact(string topic) => start?.Card.Provenance.GetValueOrDefault(topic);
    }

    /// <summary>The median of a few validation examples, since one may be blank or faint.</summary>
    private static Tensor TypicalData(Dataset dataset, Acquisition acquisition)
    {
        Tensor[] samples =
            [.. Enumerable.Range(0, Math.Min(5, dataset.ValidationCount)).Select(index => dataset.Validation(index).Data)];
        return samples.OrderBy(sample => DataStatistics.Of(acquisition, sample).Level).ElementAt(samples.Length / 2);
    }

    private static ModelCard NewCard(Architecture architecture, Acquisition? acquisition) =>
        architecture is MultiscaleDescent ? new(architecture, acquisition, Weights: null)
        : acquisition is not null ? new(architecture, acquisition, ProblemWeights.For(acquisition))
        : throw new UsageException(
            "The model of --init is tied to one scanner, and cannot train on random ones. Give --geometry.");

    private static Recipe ReadRecipe(ParseResult args, TrainingOptions options, bool fineTuning, int ranks)
    {
        Recipe recipe = args.GetValue(options.Recipe) == "paper" ? Recipe.Paper : Recipe.Fast with { BatchSize = ranks };
        if (!recipe.IsFast && args.GetValue(options.Dataset) == BuiltInDataset.Heads.Name)
            recipe = recipe with { BatchSize = 1, LearningRate = PaperHeadsRate };
        if (recipe.IsFast && fineTuning)
            recipe = recipe with { LearningRate = recipe.LearningRate * FineTuningShare };

        return recipe with
        {
            BatchSize = args.GetValue(options.BatchSize) ?? recipe.BatchSize,
            LearningRate = args.GetValue(options.LearningRate) ?? recipe.LearningRate,
        };
    }
}
