namespace LearnedGradient.IO;

/// <summary>
/// A quick look at a scan before a long run: a projection, a sinogram, and the middle slice at trial centers of rotation.
/// </summary>
public sealed record PreviewJob
{
    // A flatter projection is stretched, or it would be a line.
    private const double MinAspect = 0.25;

    /// <summary>The step of the sweep, in detector pixels. The trial centers lie 1, 2 and 5 such steps to each side.</summary>
    public double? CenterStep { get; init; }

    /// <summary>Opens a scan and writes a self-contained HTML page.</summary>
    /// <exception cref="InvalidInputException">The scan is unusable, or the page cannot be written.</exception>
    public void Run(string scanPath, ScanOptions? options, string pagePath, JobContext? context = null)
    {
        context ??= new JobContext();
        OutputGuard.RequireApart(pagePath, Scan.Inputs(scanPath, options));
        if (!pagePath.EndsIn(".html", ".htm"))
            throw new InvalidInputException(pagePath, "A preview is a web page.", "Give it a name that ends in .html.");
        if (CenterStep is not (null or (> 0 and <= 1000)))
            throw new ArgumentException($"PreviewJob.CenterStep is {CenterStep}. Give a number of pixels above 0, up to 1000.");

        using var file = new AtomicFile(pagePath);
        using CancellationTokenRegistration onCancel = context.Cancellation.Register(file.Abandon);
        (List<Finding> findings, List<string> warnings) = ([], []);
        JobContext listening =
            context with { OnFinding = context.OnFinding + findings.Add, OnWarning = context.OnWarning + warnings.Add };
        using Scan scan = listening.Open(scanPath, options, check: true);
        ConsistencyCheck check = scan.Check(context.Cancellation);
        listening.Tell(check.Findings, check.Warnings);
        context.Give(scan);

        Section?[] slices = scan.System().HasFbp ? Slices(scan, context) : [];
        Section[] sections = [Data(scan), .. slices.OfType<Section>()];
        var verdict = new Verdict(
            check.Fit?.Grade == FitGrade.Bad ? Trust.Bad : Trust.Doubtful,
            warnings.Count > 0 ? "A preview, with warnings to read before a long run" : "A preview, with no warnings",
            (slices is [] ? "These views have no FBP, so no slice is shown. " : "") +
            "Check the pictures and each value that is assumed. To judge the result, reconstruct with " +
            "ReconstructionJob.ReportPath.");
        string title = Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(scanPath)));
        context.Report(1, "preview");
        ScanReportPage.Write(file, new ScanReport(title, verdict, warnings, findings, sections), context.Reword);
        context.Tell("Wrote", pagePath);
    }

    /// <summary>This must be the last use of the scan, since reading it by views takes its reader over.</summary>
    private static Section Data(Scan scan)
    {
        int row = scan.SliceCount / 2;
        Figure sinogram =
            Shown(scan.Shape.IsStack ? $"Sinogram of row {scan.StoredRow(row)}" : "Sinogram", scan.ReadSinogram(row));
        var waves = new Panel(
            "After all corrections. Each point of the object traces a smooth wave; vertical lines become ring artifacts.",
            (sinogram with { Aspect = 0.75, Axes = ("view", "column") }).Within(SliceStudy.OtherSide));
        if (scan.StoredRows.Shape.Slices == 1)
            return new Section("The data", "The scan has one detector row, and so no projection to show.", waves);

        using ISliceReader views = ScanFile.AsProjections(scan.StoredRows);
        Figure projection = Shown("First projection", views.ReadWithGaps(0));
        if (projection.Aspect < MinAspect)
        {
            string label = $"{projection.Label}, stretched {MinAspect / projection.Aspect:0.#} times";
            projection = projection with { Label = label, Aspect = MinAspect };
        }

        return new Section(
            "The data",
            "In any picture, double-click or use Ctrl and the wheel to zoom, drag to pan, and point to read values.",
            new Panel(
                "Before any correction. The rotation axis should be vertical, and there should be air on both sides.",
                projection.Within(SliceStudy.OtherSide)),
            waves);

        static Figure Shown(string label, Sinogram values) => new(label, new Picture(values.Values, values.Views, values.Cells));
    }

    private Section?[] Slices(Scan scan, JobContext context)
    {
        using DisposeScope scope = NewDisposeScope();
        var study = new SliceStudy(scan, new FbpMethod(), written: null, context);
        int slice = scan.SliceOption(scan.Slices.First + scan.Slices.Count / 2);
        var middle = new Section(
            "The middle slice",
            "It is reconstructed by FBP, which shows a wrong geometry most plainly.",
            new Panel(
                "Edges should be single and sharp. Streaks and noise are what the learned method removes.",
                new Figure($"Slice {slice}", study.Image).Within(SliceStudy.ResultSide)));
        return [middle, TrialCenters.Show(study, CenterStep / (scan.Options.Bin ?? 1))];
    }
}
