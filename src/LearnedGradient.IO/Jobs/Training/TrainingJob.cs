namespace LearnedGradient.IO;

/// <summary>A training run in a folder, with validation, a log and checkpoints. Whatever is left out has a default.</summary>
public sealed record TrainingJob
{
    /// <summary>The length of a run, if neither <see cref="Steps"/> nor <see cref="Minutes"/> is given.</summary>
    internal const double DefaultMinutes = 3;

    /// <summary>The folder for the model, checkpoint, log and curve; by default the next free <c>runs/NAME</c>.</summary>
    public string? Folder { get; init; }

    /// <summary>The length of the run in steps, which makes it repeatable.</summary>
    public long? Steps { get; init; }

    /// <summary>The length of the run in minutes.</summary>
    public double? Minutes { get; init; }

    /// <summary>Whether to continue from the folder's checkpoint, which recalls the options below.</summary>
    public bool Resume { get; init; }

    /// <summary>Whether to start anew in a folder that holds a run.</summary>
    public bool Overwrite { get; init; }

    /// <summary>The memory limit in bytes for training an adaptive scheme on <see cref="LikePath"/>; by default 4 GB.</summary>
    public long? MaxMemory { get; init; }

    /// <summary>
    /// One of <see cref="SimulationJob.Datasets"/>. With "general" and no geometry, each example has its own scanner.
    /// </summary>
    public string? Dataset { get; init; }

    /// <summary>A file or folder of <see cref="CtImages"/> in place of phantoms.</summary>
    public string? DataPath { get; init; }

    /// <summary>The fraction of the examples that stay phantoms beside those images; by default none.</summary>
    public double? Phantoms { get; init; }

    /// <summary>The fraction of volumes among the examples of a scheme with <see cref="Neighbours"/>; by default half.</summary>
    public double? Volumes { get; init; }

    /// <summary>
    /// A scan to fine-tune for. Alone, it gives self-supervised training on its own views, as in Noise2Inverse. With images, a
    /// data set or a noise level, its geometry and noise are simulated.
    /// </summary>
    public string? LikePath { get; init; }

    /// <summary>A stack or a folder of scans to learn from, with no true images.</summary>
    public string? SinogramsPath { get; init; }

    /// <summary>Gaussian noise as a fraction of the mean line integral.</summary>
    public double? Noise { get; init; }

    /// <summary>The fraction of whole slices among the examples of a large scan of counts; the rest are patches.</summary>
    public double? WholeSlices { get; init; }

    /// <summary>The name or file of the model to start from, or "none".</summary>
    public string? Init { get; init; }

    /// <summary>The optimiser, schedule and loss: "fast" or "paper".</summary>
    public string? Recipe { get; init; }

    /// <summary>The number of examples in a step.</summary>
    public int? BatchSize { get; init; }

    /// <summary>The peak learning rate of the schedule.</summary>
    public double? LearningRate { get; init; }

    /// <summary>The loss to minimise: "log-squared", "across-scales", "squared", "supremum" or "unsupervised".</summary>
    public string? Loss { get; init; }

    /// <summary>Selects the first weights and the examples.</summary>
    public long? Seed { get; init; }

    /// <summary>The kind of unrolled network: "gradient", "primal-dual", "multiscale" or "adaptive".</summary>
    public string? Scheme { get; init; }

    /// <summary>The number of unrolled iterations.</summary>
    public int? Iterations { get; init; }

    /// <summary>The number of channels that are kept between iterations.</summary>
    public int? Memory { get; init; }

    /// <summary>The number of channels in a hidden layer.</summary>
    public int? Width { get; init; }

    /// <summary>The number of convolutions in each network.</summary>
    public int? Depth { get; init; }

    /// <summary>
    /// The gradients that the gradient scheme sees: "none", "data", "both" (adding the Dirichlet energy's) or "all" (adding
    /// TV's).
    /// </summary>
    public string? Gradients { get; init; }

    /// <summary>
    /// The stages, each as a downsampling factor and its iterations, such as "4x6,2x6,1x4". In an adaptive scheme, "1x4+2" has
    /// two extra iterations.
    /// </summary>
    public string? Scales { get; init; }

    /// <summary>The <see cref="AdaptiveDescent.Neighbours"/> of a new scheme, or to add to a model that has none.</summary>
    public int? Neighbours { get; init; }

    /// <summary>How to read the scans. Its geometry file also gives the scanner of simulated data.</summary>
    public ScanOptions Scan { get; init; } = new();

    /// <summary>Trains on the data that the options describe, and returns the file of the model that validated best.</summary>
    /// <exception cref="InvalidInputException">An input is unusable, or the folder holds a run.</exception>
    /// <exception cref="NotFiniteNumberException">Training diverged. No model was replaced.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled, and has left a checkpoint.</exception>
    public string Run(JobContext? context = null)
    {
        context ??= new JobContext();
        string name = LikePath is not null ? "like"
            : SinogramsPath is not null ? "sinograms"
            : BuiltInDataset.Named(Dataset).Name;
        var start = RunStart.Find(this, name, RunOptions.Encode(this), context);
        TrainingJob options = RunOptions.Decode(start.Options, start.Folder) with { MaxMemory = MaxMemory };
        var setup = TrainingSetup.FromOptions(options, start.Checkpoint, context);
        using (setup.Model)
            return start.Train(setup, context);
    }

    /// <summary>
    /// Trains a model of your own in place, on examples of your own, and returns the file of the weights that validated best.
    /// Of the options, only those up to <see cref="Overwrite"/>, and <see cref="Seed"/>, apply. To resume, give the same again.
    /// </summary>
    /// <exception cref="InvalidInputException">The folder holds a run, or one of another scheme.</exception>
    /// <exception cref="NotFiniteNumberException">Training diverged. No model was replaced.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled, and has left a checkpoint.</exception>
    public string Train(Model model, ExampleSet examples, Recipe recipe, JobContext? context = null)
    {
        const string Unused = "does not go with examples of your own";
        context ??= new JobContext();
        GivenOptions.Refuse(this, Unused, name => RunOptions.DefinesRun(name) && name != nameof(Seed));
        GivenOptions.Refuse(Scan, Unused, _ => true);
        var start = RunStart.Find(this, "own", new(RunOptions.Encode(this)) { [RunOptions.OwnExamples] = "true" }, context);
        long seed = RunOptions.Decode(
            new(start.Options.ExceptBy([RunOptions.OwnExamples], option => option.Key)), start.Folder).Seed ?? 0;
        return start.Train(TrainingSetup.ForOwn(model, examples, recipe, seed, start.Checkpoint, context), context);
    }
}
