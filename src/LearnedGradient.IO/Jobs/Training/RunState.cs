namespace LearnedGradient.IO;

/// <summary>The length of a run: steps or minutes, and the other null.</summary>
internal sealed record Budget(long? Steps, double? Minutes)
{
    public double Progress(long steps, double seconds) =>
        Math.Min(1, Steps is { } all ? (double)steps / all : seconds / 60 / Minutes!.Value);
}

/// <summary>A line of the training log. The loss is the mean since the line before; the score is in dB.</summary>
internal sealed record LogRow(long Step, double Seconds, double? Loss, double? LearningRate, double? Validation);

/// <summary>What a checkpoint holds besides tensors. This is a stored format: a change needs a new version.</summary>
/// <param name="Options">The options that define the run, as <see cref="RunOptions"/> encodes them.</param>
/// <param name="BatchSize">Kept apart, since its default depends on the number of ranks.</param>
/// <param name="Budget">The length of the run.</param>
/// <param name="Step">Steps taken.</param>
/// <param name="Seconds">Time on the clock so far.</param>
/// <param name="CpuSeconds">Processor time so far, over all threads and ranks.</param>
/// <param name="Log">The log so far.</param>
internal sealed record RunState(
    Dictionary<string, string> Options,
    int BatchSize,
    Budget Budget,
    long Step,
    double Seconds,
    double CpuSeconds,
    List<LogRow> Log)
{
    /// <summary>The command that repeats the run.</summary>
    public string Command => Options.ContainsKey(RunOptions.OwnExamples) ? "a program, with examples of its own" :
        $"lgd train{string.Concat(Options.Select(option =>
            $" {option.Key} {(option.Value.Contains(' ') ? $"\"{option.Value}\"" : option.Value)}"))} " +
        (BatchSize == 1 || Options.ContainsKey("--batch-size") ? "" : $"--batch-size {BatchSize} ") +
        (Budget.Steps is { } steps ? $"--steps {steps}" : $"--minutes {Budget.Minutes}");

    /// <summary>The best validation. The start does not count.</summary>
    public LogRow? Best => Log.Where(row => row is { Step: > 0, Validation: not null }).MaxBy(row => row.Validation);

    public static RunState Begin(Dictionary<string, string> options, int batchSize, Budget budget) =>
        new(options, batchSize, budget, 0, 0, 0, []);
}
