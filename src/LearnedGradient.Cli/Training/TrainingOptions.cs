namespace LearnedGradient.Cli;

/// <summary>The options that define a run. A checkpoint keeps them, so that --resume needs none.</summary>
internal sealed class TrainingOptions
{
    public Option<string?> Dataset { get; } =
        BuiltInDataset.Option("What to train on; general uses random scanners [default: ellipses]");

    public Option<string?> Data { get; } =
        Flag.Of<string?>("--data", "DIR", "Your images in place of phantoms: DICOM, NIfTI or .npy");

    public Option<string?> Like { get; } = Flag.Of<string?>("--like", "SCAN", "Fine-tune for this scan's geometry and noise");

    public Option<string?> Sinograms { get; } =
        Flag.Of<string?>("--sinograms", "DIR", "Learn from these scans, with no true images");

    public Option<double?> Noise { get; } = BuiltInDataset.NoiseOption();

    public Option<double?> WholeSlices { get; } = Flag.Number(
        "--whole-slices",
        "SHARE",
        $"Of the examples of a large scan of counts; the rest are small fields [default: {SmallFields.WholeSliceShare}]");

    public Option<string?> Init { get; } = Flag.Of<string?>(
        "--init", "MODEL|none", "Start from this model [default: ellipses for heads, general for --like]");

    public Option<string?> Recipe { get; } =
        Flag.Choice("--recipe", "The optimiser, schedule and loss [default: fast]", "fast", "paper");

    public Option<int?> BatchSize { get; } =
        Flag.Of<int?>("--batch-size", "N", "Images in a step [default: one for each rank; paper: 20]");

    public Option<double?> LearningRate { get; } = Flag.Number("--learning-rate", "RATE", "The schedule's highest rate");

    public Option<string?> Loss { get; } =
        Flag.Choice("--loss", "What to minimise [default: the recipe's]", "log-squared", "squared", "supremum", "unsupervised");

    public Option<long> Seed { get; } = Flag.Of<long>("--seed", "N", "Selects the first weights and the examples [default: 0]");

    public ArchitectureOptions Architecture { get; } = new();

    public ScanOptions Scan { get; } = new();

    public IEnumerable<Option> All =>
    [
        Dataset, Data, Like, Sinograms, Noise, WholeSlices, Init, Recipe, BatchSize, LearningRate, Loss, Seed,
        .. Architecture.All, Scan.Geometry, .. Scan.Reading,
    ];

    public string RunName(ParseResult args) =>
        args.Has(Like) ? "like" : args.Has(Sinograms) ? "sinograms" : BuiltInDataset.Named(args.GetValue(Dataset)).Name;

    /// <summary>The options that were given, as they were typed.</summary>
    public Dictionary<string, string> Capture(ParseResult args) =>
        All.Where(args.Has)
            .ToDictionary(option => option.Name, option => args.GetResult(option)!.Tokens is [var token] ? token.Value : "true");
}
