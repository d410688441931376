namespace LearnedGradient.IO;

/// <summary>The files of one run.</summary>
internal sealed class TrainingFolder(string path)
{
    public string ModelPath => Path.Combine(path, ModelFile.NameInFolder);

    public string CheckpointPath => Path.Combine(path, "checkpoint.safetensors");

    public bool HasCheckpoint => File.Exists(CheckpointPath);

    public string Name => path;

    private string LogPath => Path.Combine(path, "log.csv");

    private string CurvePath => Path.Combine(path, "curve.svg");

    /// <summary>A file that a new run would replace.</summary>
    private string? Occupant => Array.Find([CheckpointPath, ModelPath, LogPath, CurvePath], File.Exists);

    private bool HoldsRun => Occupant is not null;

    /// <summary>
    /// The user's folder, unless that would replace a run unasked. With none given: runs/NAME, runs/NAME-2 and so on, taking
    /// the first that is free, or the last that is not when resuming.
    /// </summary>
    public static TrainingFolder Choose(string? path, string name, bool resume, bool overwrite)
    {
        if (path is null)
        {
            int taken = Enumerable.Range(1, int.MaxValue).TakeWhile(number => Numbered(number).HoldsRun).Count();
            return Numbered(resume || overwrite ? Math.Max(1, taken) : taken + 1);
        }

        var folder = new TrainingFolder(path);
        if (File.Exists(path))
            throw new InvalidInputException(path, "This is a file.", "Give TrainingJob.Folder a folder.");
        if (folder.HoldsRun && !overwrite && !(resume && folder.HasCheckpoint))
        {
            string remedy = $"Give {(folder.HasCheckpoint ? "TrainingJob.Resume to continue it, " : "")}" +
                "TrainingJob.Overwrite to replace it, or another folder.";
            string content = folder.HasCheckpoint ? "a run" : $"{Path.GetFileName(folder.Occupant)} and no checkpoint";
            throw new InvalidInputException(path, $"The folder holds {content}.", remedy);
        }

        return folder;

        TrainingFolder Numbered(int number) => new(Path.Combine("runs", number == 1 ? name : $"{name}-{number}"));
    }

    /// <summary>Rewrites the log and the curve whole, so that they match the checkpoint whenever the run is stopped.</summary>
    public void WriteLog(RunState state, string scoreName)
    {
        using var log = new AtomicFile(LogPath);
        CsvTable.Write(
            log,
            ["step", "images", "seconds", "loss", "learning_rate", "validation_db"],
            state.Log.Select(row =>
                new object?[] { row.Step, row.Step * state.BatchSize, row.Seconds, row.Loss, row.LearningRate, row.Validation }));

        (double, double)[] points =
            [.. state.Log.Where(row => row.Validation is not null).Select(row => (row.Seconds / 60, row.Validation!.Value))];
        if (points.Length > 0)
            AtomicFile.WriteText(CurvePath, LearningCurve.Draw(points, scoreName));
    }
}
