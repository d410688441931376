using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>The training loop with its log, validation and checkpoints. All ranks run it in step, and rank 0 writes.</summary>
internal sealed class TrainingRun(
    TrainingSetup setup, Trainer trainer, TrainingFolder folder, RunState initial, JobContext context)
{
    private const int LogRows = 200;
    private const int Validations = 10;
    private const int LeastStepsBetweenValidations = 25;
    private const double CheckpointSeconds = 5;

    private readonly Stopwatch clock = new();
    private readonly double cpuAtStart = Environment.CpuUsage.TotalTime.TotalSeconds;
    private readonly (double Seconds, double CpuSeconds) earlier = (initial.Seconds, initial.CpuSeconds);
    private readonly List<double> losses = [];
    private RunState state = initial;
    private string scoreName = "Validation (dB)";

    private Finding[] Effort =>
    [
        new("Steps", $"{state.Step}, {state.Step * state.BatchSize} images"),
        new("Time", $"{Wording.Duration(TimeSpan.FromSeconds(state.Seconds))}, " +
            $"{Wording.Duration(TimeSpan.FromSeconds(state.CpuSeconds))} of CPU"),
        new("Validation", Kept is { } best ? $"{best.Validation:F2} dB at step {best.Step}" : "none yet"),
    ];

    private ICluster Cluster => trainer.Cluster;

    /// <summary>The validation of the model on disk.</summary>
    private LogRow? Kept =>
        setup.KeepsStart && state.Log is [var start, ..] && !(state.Best?.Validation > start.Validation) ? start : state.Best;

    private double Progress => state.Budget.Progress(state.Step, state.Seconds);

    public void Continue()
    {
        clock.Start();
        Synchronize(stop: false);
        if (state.Log.Count == 0)
            Record(rate: null, validate: true);

        double checkpointed = state.Seconds;
        while (Progress < 1 || state.Best is null)
        {
            double before = Progress, rate = setup.Recipe.RateAt(state.Step, before);
            losses.Add(Step(before));
            bool stop = Synchronize(context.Cancellation.IsCancellationRequested);

            long sinceValidation = state.Step - (state.Log.LastOrDefault(row => row.Validation is not null)?.Step ?? 0);
            bool validate = Progress >= 1 || (Crossed(Validations) && sinceValidation >= LeastStepsBetweenValidations);
            if (validate || Crossed(LogRows))
                Record(rate, validate);
            if (stop || state.Seconds - checkpointed >= CheckpointSeconds)
            {
                WriteCheckpoint();
                checkpointed = state.Seconds;
            }

            if (stop && Progress < 1)
            {
                throw new OperationCanceledException(
                    $"Stopped after step {state.Step}. Continue with TrainingJob.Resume and TrainingJob.Folder = {folder.Name}",
                    context.Cancellation);
            }

            context.Progress?.Report(
                new(Progress, $"step {state.Step}{(state.Best is { } best ? $", validation {best.Validation:F2} dB" : "")}"));

            bool Crossed(int parts) => (int)(Progress * parts) > (int)(before * parts);
        }

        if (Cluster.Rank == 0 && !File.Exists(folder.ModelPath))
            ModelFile.Write(folder.ModelPath, Described());
        if (Kept is { Step: 0 })
        {
            context.Warn("Training did not improve the prediction of the reserved views, so the starting model is kept.");
        }
        else if (state.Log[0].Validation is { } start && state.Best.Validation < start)
        {
            context.Warn(
                $"The run began at {start:F2} dB and ended below that. Train longer, or lower TrainingJob.LearningRate.");
        }
        context.Tell([.. Effort, new("Wrote", folder.ModelPath)]);
    }

    private double Step(double progress)
    {
        try
        {
            return trainer.Step(progress);
        }
        catch (NotFiniteNumberException error)
        {
            throw Diverged(error.Message);
        }
    }

    private static NotFiniteNumberException Diverged(string cause) =>
        new($"{cause} No model was replaced by it. Start a new run with a lower TrainingJob.LearningRate.");

    /// <summary>Makes all ranks agree on the time, which sets the learning rate, and on whether to stop.</summary>
    private bool Synchronize(bool stop)
    {
        double cpu = Environment.CpuUsage.TotalTime.TotalSeconds - cpuAtStart;
        Span<float> shared = [Cluster.Rank == 0 ? (float)clock.Elapsed.TotalSeconds : 0, (float)cpu, stop ? 1 : 0];
        Cluster.Sum(shared);
        state = state with
        {
            Step = trainer.Steps,
            Seconds = earlier.Seconds + shared[0],
            CpuSeconds = earlier.CpuSeconds + shared[1],
        };
        return shared[2] > 0;
    }

    private void Record(double? rate, bool validate)
    {
        var row = new LogRow(
            state.Step, state.Seconds, losses.Count > 0 ? losses.Average() : null, rate, validate ? Validate() : null);
        if (row.Validation is { } score && !double.IsFinite(score))
            throw Diverged($"The validation score is not finite at step {state.Step}.");

        losses.Clear();
        state.Log.Add(row);
        if (!validate)
            return;

        // The model first: if the run is killed in between, resuming writes it again.
        if (Cluster.Rank == 0 && ReferenceEquals(Kept, row))
            ModelFile.Write(folder.ModelPath, Described());
        WriteCheckpoint();
    }

    /// <summary>The mean PSNR, with a volume as one image; or, with no true images, -10 log10 of the loss.</summary>
    private double Validate()
    {
        using IDisposable inference = no_grad();
        Span<float> sumAndCount = [0, 0];
        for (int index = Cluster.Rank; index < setup.Examples.ValidationCount; index += Cluster.Size)
        {
            using DisposeScope scope = NewDisposeScope();
            Example example = setup.Examples.Validation(index).To(context.Hardware);
            Tensor image = example.JudgedPart(setup.Model.Scheme.Solve(example.Problem, example.Data));
            scoreName = example.Truth is null ? "Validation, -10 log10 loss (dB)" : "Validation PSNR (dB)";

            // An empty slice has no PSNR, and says nothing about the model.
            if (example.Truth?.max().item<float>() <= 0)
                continue;

            sumAndCount[0] += example.Truth is null
                ? -10 * MathF.Log10(setup.Recipe.Loss(image, example).sum().item<float>() + float.Epsilon)
                : (float)Metrics.Psnr(image.flatten(0, 1), example.Truth.flatten(0, 1));
            sumAndCount[1]++;
        }

        Cluster.Sum(sumAndCount);
        return sumAndCount[1] > 0
            ? sumAndCount[0] / sumAndCount[1]
            : throw new ArgumentException("The validation images are all blank. Leave the empty slices out of the data.");
    }

    private void WriteCheckpoint()
    {
        if (Cluster.Rank > 0)
            return;

        Checkpoint.Write(folder.CheckpointPath, Described(), trainer, state);
        folder.WriteLog(state, scoreName);
    }

    private Model Described()
    {
        Finding[] facts = [new("Command", state.Command), .. setup.Findings, .. Effort];
        return new Model(
            setup.Model.Scheme, setup.Model.Card with { Provenance = facts.ToDictionary(fact => fact.Topic, fact => fact.Text) });
    }
}
