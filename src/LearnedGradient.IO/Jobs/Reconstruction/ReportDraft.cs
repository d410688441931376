namespace LearnedGradient.IO;

/// <summary>A run's report: it holds the file, listens to what the run tells and writes, and at the end makes the page.</summary>
internal sealed class ReportDraft : IDisposable
{
    private readonly ReconstructionJob job;
    private readonly Scan scan;
    private readonly JobContext caller;
    private readonly AtomicFile file;
    private readonly CancellationTokenRegistration onCancel;
    private readonly List<Finding> findings;
    private readonly List<string> warnings;
    private readonly StackCuts? cuts;
    private Picture? errors;

    private ReportDraft(string path, ReconstructionJob job, Scan scan, JobContext caller)
    {
        (this.job, this.scan, this.caller) = (job, scan, caller);
        (findings, warnings) = ([.. scan.Check(caller.Cancellation).Revised(scan.Findings)], [.. scan.Warnings]);
        int slices = scan.ImageShape.Slices;
        cuts = slices > 1 ? new StackCuts(slices, scan.Acquisition.Geometry.Image, scan.SliceDistance) : null;
        Context = caller with { OnFinding = caller.OnFinding + findings.Add, OnWarning = caller.OnWarning + warnings.Add };
        file = new AtomicFile(path);
        onCancel = caller.Cancellation.Register(file.Abandon);
    }

    /// <summary>The caller's context, with the report listening in.</summary>
    public JobContext Context { get; }

    /// <summary>Null if the job asks for no report, and on all ranks but the first.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written, or belongs to an input or another output.</exception>
    public static ReportDraft? Reserve(ReconstructionJob job, Scan scan, JobContext context, params string?[] outputs)
    {
        if (job.ReportPath is not { } path)
            return null;

        OutputGuard.RequireApart(path, [.. Scan.Inputs(scan.Path, scan.Options), .. job.Method.Inputs]);
        foreach (string? output in outputs)
        {
            OutputGuard.RequireDistinct(path, output);
            if (Folders(path).Any(folder => OutputGuard.AreOneFile(folder, output)))
                throw new InvalidInputException(path, $"This is inside the output {output}.", "Write it beside that.");
        }

        if (!path.EndsIn(".html") && !path.EndsIn(".htm"))
            throw new InvalidInputException(path, "A report is a web page.", "Give it a name that ends in .html.");
        return context.Cluster.Rank == 0 ? new ReportDraft(path, job, scan, context) : null;
    }

    /// <summary>The same sink, with the report looking at each image.</summary>
    public SliceSink Watch(SliceSink sink) => sink with
    {
        Write = (slice, values) =>
        {
            sink.Write(slice, values);
            StackShape shape = scan.ImageShape;
            cuts?.Add(slice, values[..shape.SliceLength]);
            if (slice == shape.Slices / 2 && values.Length > shape.SliceLength)
                errors = new Picture(values[shape.SliceLength..].ToArray(), shape.Rows, shape.Columns);
        },
    };

    /// <summary>Studies the middle slice and writes the page.</summary>
    public void Commit()
    {
        using DisposeScope scope = NewDisposeScope();
        FreeMemory.Release();
        var study = new SliceStudy(scan, job.Method, cuts?.Middle, caller, job.MaxMemory);
        DisplayWindow window = job.Window ?? DisplayWindow.Fit(study.Image.Values);
        ViewHalves? halves = ViewHalves.Of(study);
        Section?[] sections =
        [
            study.AgainstFbp(window), errors is null ? null : study.WithErrors(errors, window),
            cuts?.Show(study, job.Window), study.Residual(),
            TrialCenters.Show(study), halves?.Show(window),
        ];

        Context.Tell(DetailFindings.Resolution(halves?.Resolution, scan.Acquisition.Geometry.Image));
        Context.Tell(DetailFindings.Confirmed(halves?.ConfirmedDetail));
        DetailFindings.WarnIfLow(job.Method, halves?.ConfirmedDetail, Context);
        findings.RemoveAll(finding => finding.IsTransient);
        Verdict verdict = ReportVerdict.Of(findings, warnings.Count, halves?.Disagreement);
        string title = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(scan.Path)));
        var report = new ScanReport(title, verdict, warnings, findings, [.. sections.OfType<Section>()]);
        caller.Report(1, "report");
        try
        {
            ScanReportPage.Write(file, report with { Command = job.Command }, caller.Reword);
        }
        catch (FileNotFoundException) when (caller.Cancellation.IsCancellationRequested)
        {
            // The file was abandoned while it was being written.
            throw new OperationCanceledException(caller.Cancellation);
        }

        caller.Tell("Report", job.ReportPath!);
    }

    public void Dispose()
    {
        onCancel.Dispose();
        file.Dispose();
    }

    private static IEnumerable<string> Folders(string path) =>
        Path.GetDirectoryName(Path.GetFullPath(path)) is { } folder ? Folders(folder).Prepend(folder) : [];
}
