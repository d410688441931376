namespace LearnedGradient.Cli;

internal sealed class TrainCommand : Subcommand
{
    private const double DefaultMinutes = 3;

    private readonly Option<string?> output =
        Flag.Output("DIR", "The folder for the model, checkpoint, log and curve [default: runs/DATASET]");
    private readonly Option<long?> steps = Flag.Of<long?>("--steps", "N", "Train for so many steps, which is repeatable");
    private readonly Option<double?> minutes =
        Flag.Number("--minutes", "M", $"Train for so long [default: {DefaultMinutes}]");
    private readonly Option<bool> resume = Flag.Switch("--resume", "Continue from the folder's checkpoint");
    private readonly Option<bool> overwrite = Flag.Switch("--overwrite", "Start anew in a folder that holds a run");
    private readonly TrainingOptions training = new();
    private readonly ComputeOptions compute = new();

    public TrainCommand()
        : base(
            "train",
            "Train a model, or fine-tune one for your scanner.",
            "train --dataset ellipses",
            "train --like scan.h5 --minutes 10 -o runs/scan",
            "train --dataset heads --data ct/train --minutes 60 -o runs/heads",
            "train --sinograms scans/ --minutes 20",
            "train --resume -o runs/heads")
    {
        AddOptions([output, steps, minutes, resume, overwrite, .. training.All, .. compute.All]);
    }

    protected override void Run(ParseResult args) => Launcher.Run(cluster =>
    {
        Budget? budget = ReadBudget(args);
        bool resuming = args.GetValue(resume);
        if (resuming)
            args.Refuse("does not go with --resume", overwrite);

        var folder = TrainingFolder.Choose(args.GetValue(output), training.RunName(args), resuming, args.GetValue(overwrite));
        Checkpoint<RunState>? checkpoint =
            resuming && folder.HasCheckpoint ? Checkpoint.Read<RunState>(folder.CheckpointPath) : null;
        Span<float> finders = [checkpoint is null ? 0 : 1];
        cluster.Sum(finders);
        if (finders[0] > 0 && finders[0] < cluster.Size)
            throw new InvalidInputException(folder.CheckpointPath, "Only some ranks see it.", "Use a folder that all share.");
        if (resuming && checkpoint is null)
            Messages.Warning($"{folder.CheckpointPath} does not exist, so the run starts from the beginning.");

        // A resumed run is set up from the options with which it began.
        Dictionary<string, string> given = training.Capture(args);
        if (checkpoint is not null)
        {
            RequireSameOptions(given, checkpoint.Run.Options, folder);
            given = checkpoint.Run.Options;
        }

        // The name comes first, or the parser would take an option that ends in /train for the program's path.
        ParseResult original = Parse([Name, .. given.Select(option => $"{option.Key}={option.Value}")]);
        if (original.Errors is [var error, ..])
            throw ModelMetadata.Damaged(folder.CheckpointPath, error.Message.TrimEnd('.'));

        using var setup = new TrainingSetup(
            original, training, checkpoint?.Model, checkpoint?.Run.BatchSize, cluster.Size, () => compute.Start(args));
        RunState state = checkpoint?.Run ?? RunState.Begin(given, setup.Recipe.BatchSize, new Budget(null, DefaultMinutes));
        if (checkpoint is not null && budget is not null && budget != state.Budget)
            Messages.Warning("The length of the run has changed, so its learning rate follows a new schedule from here.");

        using var trainer = new Trainer(setup.Model.Scheme, setup.Dataset.Draw, setup.Recipe, setup.Seed)
        {
            Steps = state.Step,
            Cluster = cluster,
        };
        checkpoint?.Restore(trainer);
        var run = new TrainingRun(setup, trainer, folder, state with { Budget = budget ?? state.Budget });
        Messages.Facts(
        [
            .. setup.Facts,
            ("Computing", $"{Messages.Count(cluster.Size, "rank")}, {Messages.Count(Compute.Threads, "thread")} each"),
        ]);
        ProgressDisplay.Run(run.Continue);
        Messages.Facts(run.Summary);
    });

    private static void RequireSameOptions(
        Dictionary<string, string> given, Dictionary<string, string> stored, TrainingFolder folder)
    {
        foreach ((string name, string value) in given.Where(option => stored.GetValueOrDefault(option.Key) != option.Value))
        {
            string then = stored.TryGetValue(name, out string? before) ? $"with {name} {before}" : $"without {name}";
            throw new InvalidInputException(
                folder.CheckpointPath,
                $"The run began {then}, not with {name} {value}.",
                "Leave the option out, or start a new run with --init.");
        }
    }

    private Budget? ReadBudget(ParseResult args) => (args.GetValue(steps), args.GetValue(minutes)) switch
    {
        (null, null) => null,
        ( > 0 and var count, null) => new Budget(count, null),
        (null, > 0 and < 1e6 and var length) => new Budget(null, length),
        _ => throw new UsageException("Give either --steps or --minutes, as a number above zero."),
    };
}
