namespace LearnedGradient.IO;

/// <summary>Runs an evaluation's methods on one trial, and writes its files.</summary>
internal sealed class MethodComparison(EvaluationJob job, Trial trial, string title, JobContext context)
{
    // The pictures are of the middle case.
    private readonly int shown = trial.Count / 2;
    private readonly List<Picture> iterates = [];

    public ScoreTable Run(Viewing? viewing, string?[] inputs)
    {
        Require.InRange(job.Methods.Count, 1, int.MaxValue, "number of methods");
        if (job.ReportPath is null)
            GivenOptions.Refuse(job, "applies to EvaluationJob.ReportPath, and none is given", nameof(job.Window));
        OutputGuard.RequireDistinct(job.CsvPath, job.ReportPath);
        using AtomicFile? csv = Reserve(job.CsvPath), page = Reserve(job.ReportPath);
        using CancellationTokenRegistration onCancel = context.Cancellation.Register(() =>
        {
            csv?.Abandon();
            page?.Abandon();
        });

        context.Tell("Scored on", title);
        using DisposeScope scope = NewDisposeScope();
        TrialCase sample = trial.Case(shown);
        double all = job.Methods.Sum(method => method.Effort);
        var table = new ScoreTable([.. job.Methods.Select((method, index) => ScoreOne(method, sample, (fraction, status) =>
            context.Report((job.Methods.Take(index).Sum(done => done.Effort) + fraction * method.Effort) / all, status)))]);

        if (!table.HasTruth)
            TellTrust(table);
        if (csv is not null)
            table.WriteCsv(csv);
        if (page is not null)
            EvaluationPage.Write(page, title, table, Shown(sample.Reference), iterates, Viewing.Of(job.Window) ?? viewing);
        return table;

        AtomicFile? Reserve(string? path)
        {
            OutputGuard.RequireApart(path, [.. inputs, .. job.Methods.SelectMany(method => method.Inputs)]);
            return path is null ? null : new AtomicFile(path);
        }
    }

    /// <summary>An image, or the middle slice of a volume.</summary>
    private static Picture Shown(Tensor result) => Picture.Of(result.dim() == 3 ? result[result.size(0) / 2] : result);

    private void TellTrust(ScoreTable table)
    {
        context.Tell(DetailFindings.Resolution(trial.Resolution(), trial.System.Slice.Geometry.Image));
        foreach (MethodScore row in table.Scores)
            DetailFindings.WarnIfLow(row.Method, row.Score.ConfirmedDetail, context);
    }

    private MethodScore ScoreOne(Method untuned, TrialCase sample, Action<double, string> report)
    {
        Method method = untuned.Tune(trial, (fraction, status) => report(fraction / 2, status));
        using PreparedMethod prepared = method.Prepare(trial.System, () => sample.Data, context);

        // Tracing also warms a method up, as tuning does. Otherwise a lone slice would be timed with the compiler's work in it.
        // A volume takes too long for either to be worth a second run.
        if (method is LearnedMethod && trial.System.Sample is null && (job.ReportPath is not null || trial.Count < 3))
            prepared.Reconstructor.Reconstruct(sample.Data, (_, iterate) => iterates.Add(Shown(iterate()))).Dispose();

        return Measure(method, prepared.Reconstructor, prepared.Settings, report);
    }

    private MethodScore Measure(Method method, GuardedReconstructor reconstructor, string settings, Action<double, string> report)
    {
        Picture? picture = null;
        (Score score, double milliseconds) = trial.Run(reconstructor, (index, image) =>
        {
            picture = index == shown ? Shown(trial.Restore(image)) : picture;
            report((1 + (index + 1.0) / trial.Count) / 2, $"{method.Name}: {index + 1} of {trial.Count}");
        });
        return score == Score.None
            ? throw new ArgumentException($"Nothing can be scored in {title}: all is blank. Choose other slices.")
            : new MethodScore(method, settings, score, milliseconds, picture!);
    }
}
