namespace LearnedGradient.IO;

/// <summary>Where a run starts: anew, or from its folder's checkpoint.</summary>
/// <param name="Folder">The run's files.</param>
/// <param name="Checkpoint">What it resumes from, if anything.</param>
/// <param name="Options">The options with which it began.</param>
/// <param name="Budget">The length that is asked for now, if any.</param>
internal sealed record RunStart(
    TrainingFolder Folder, Checkpoint<RunState>? Checkpoint, Dictionary<string, string> Options, Budget? Budget)
{
    public static RunStart Find(TrainingJob job, string name, Dictionary<string, string> options, JobContext context)
    {
        Budget? budget = (job.Steps, job.Minutes) switch
        {
            (null, null) => null,
            ( > 0, null) or (null, > 0 and < 1e6) => new Budget(job.Steps, job.Minutes),
            _ => throw new ArgumentException("Give either TrainingJob.Steps or TrainingJob.Minutes, as a number above zero."),
        };
        if (job.Resume)
            GivenOptions.Refuse(job, "does not go with TrainingJob.Resume", nameof(job.Overwrite));

        var folder = TrainingFolder.Choose(job.Folder, name, job.Resume, job.Overwrite);
        Checkpoint<RunState>? checkpoint =
            job.Resume && folder.HasCheckpoint ? IO.Checkpoint.Read<RunState>(folder.CheckpointPath) : null;
        Span<float> finders = [checkpoint is null ? 0 : 1];
        context.Cluster.Sum(finders);
        if (finders[0] > 0 && finders[0] < context.Cluster.Size)
            throw new InvalidInputException(folder.CheckpointPath, "Only some ranks see it.", "Use a folder that all share.");

        if (checkpoint is not null)
            RunOptions.RequireSame(options, checkpoint.Run.Options, folder);
        else if (job.Resume)
            context.Warn($"{folder.CheckpointPath} does not exist, so the run starts from the beginning.");
        return new RunStart(folder, checkpoint, checkpoint?.Run.Options ?? options, budget);
    }

    /// <summary>Trains to the end, and returns the model's file.</summary>
    public string Train(TrainingSetup setup, JobContext context)
    {
        RunState state = Checkpoint?.Run
            ?? RunState.Begin(Options, setup.Recipe.BatchSize, new Budget(null, TrainingJob.DefaultMinutes));
        if (Checkpoint is not null && Budget is not null && Budget != state.Budget)
            context.Warn("The length of the run has changed, so its learning rate follows a new schedule from here.");

        using var trainer = new Trainer(setup.Model.Scheme, setup.Examples.Draw, setup.Recipe, setup.Seed)
        {
            Steps = state.Step,
            Cluster = context.Cluster,
        };
        Checkpoint?.Restore(trainer);

        context.Tell(setup.Findings);
        context.Tell(
            "Computing", $"{Wording.Count(context.Cluster.Size, "rank")}, {Wording.Count(Compute.Threads, "thread")} each");
        new TrainingRun(setup, trainer, Folder, state with { Budget = Budget ?? state.Budget }, context).Continue();
        return Folder.ModelPath;
    }
}
