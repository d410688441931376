namespace LearnedGradient.IO;

/// <summary>Tunes methods and scores them: on views that they did not see, against true images, or on simulated scans.</summary>
public sealed record EvaluationJob
{
    private const int UsualSlices = 20;

    /// <summary>
    /// The methods to compare. Settings that are left out are tuned on the scored slices, which favours those methods.
    /// </summary>
    public IReadOnlyList<Method> Methods { get; init; } = [new LearnedMethod()];

    /// <summary>The projector; by default the fastest for the geometry.</summary>
    public ProjectorKind? Projector { get; init; }

    /// <summary>How many of a scan's slices are scored, spread over the stack; by default 20.</summary>
    public int? Count { get; init; }

    /// <summary>Where to write the table as CSV.</summary>
    public string? CsvPath { get; init; }

    /// <summary>Where to write a page with the images, errors and iterates.</summary>
    public string? ReportPath { get; init; }

    /// <summary>The values that the page shows as black and white.</summary>
    public DisplayWindow? Window { get; init; }

    /// <summary>Reconstructs from one view in <paramref name="every"/>, and scores the prediction of the others.</summary>
    /// <exception cref="InvalidInputException">The scan is damaged, or an output cannot be written.</exception>
    public ScoreTable HoldOut(Scan scan, int every, JobContext? context = null)
    {
        context ??= new JobContext();
        if (scan.System(Projector) is not SliceSystem system)
            return new VolumeEvaluation(this, context).HoldOut(scan, every);

        int[] slices = SlicesOf(scan);
        Trial trial = Trial.HoldingOut(system, every, slices.Length, index => Read(scan, slices[index], context));
        int[] shown = Trial.Split(scan.Shape.Rows, every).Shown;
        return Compare(scan, trial with { Stack = Stack(scan, shown, context) }, null, context);
    }

    /// <summary>Scores against a file of one true image, or of one for each slice.</summary>
    /// <exception cref="InvalidInputException">A file is unusable, or the images do not fit the scan.</exception>
    public ScoreTable AgainstTruth(Scan scan, string truthPath, JobContext? context = null)
    {
        context ??= new JobContext();
        if (scan.System(Projector) is not SliceSystem system)
            return new VolumeEvaluation(this, context).AgainstTruth(scan, truthPath);

        using StoredScan file = ScanFile.OpenVolume(truthPath);
        (StackShape shape, ImageGrid grid) = (file.Sinograms.Shape, scan.Acquisition.Geometry.Image);
        if (shape.Rows != grid.Rows || shape.Columns != grid.Columns || (shape.Slices > 1 && shape.Slices != scan.SliceCount))
        {
            throw new InvalidInputException(
                truthPath,
                $"It is {shape}, but the scan gives {scan.SliceCount} of {grid.Rows} x {grid.Columns}.",
                "Give one image, or one for each slice.");
        }

        // Scans of one image must not help each other.
        int[] slices = SlicesOf(scan);
        system = shape.Slices > 1 ? system : system with { Neighbours = null };
        var trial = new Trial(system, slices.Length, index => TrialCase.WithTruth(
            Read(scan, slices[index], context),
            file.Sinograms.ReadBatch(slices[index] % shape.Slices, 1)[0].to(context.Hardware)));
        return Compare(scan, trial with { Stack = Stack(scan, null, context) }, truthPath, context);
    }

    /// <summary>Scores on simulated scans; by default 10 phantoms of up to 128 x 128 pixels, or 2 larger ones.</summary>
    /// <exception cref="InvalidInputException">An input is unusable, or an output cannot be written.</exception>
    public ScoreTable Simulate(SimulationJob scans, JobContext? context = null)
    {
        context ??= new JobContext();
        if (VolumeSimulation.Of(scans) is { } volume)
            return new VolumeEvaluation(this, context).Simulate(volume, [scans.DataPath, scans.GeometryPath]);

        BuiltInDataset set = BuiltInDataset.Named(scans.Dataset).With(scans.GeometryPath, scans.Noise, context);

        // A simulation has no flaws to find, and its scores are those of the methods alone.
        var system =
            new SliceSystem(set.Acquisition) { Settings = new() { Ignore = Flaws.All, Projector = Projector ?? default } };
        int phantoms = Trial.IsSmall(system) ? 10 : 2;
        var images = new TestImages(set, scans.DataPath, scans.Count ?? Count, phantoms, scans.Seed, context);
        var trial = new Trial(system, images.Count, index =>
        {
            (Tensor image, Tensor sinogram) = images.Scan(index, context.Hardware);
            return TrialCase.WithTruth(sinogram, image);
        });
        string title = $"{images.Description}; " +
            $"{Wording.Count(images.Count, "simulated scan")} of {set.Acquisition.Geometry.Angles.Count} views";
        Viewing? viewing = images.IsSheppLogan ? Viewing.SheppLogan : Viewing.For(set.Acquisition);
        return new MethodComparison(this, trial, title, context).Run(viewing, [scans.DataPath, scans.GeometryPath]);
    }

    private static Tensor Read(Scan scan, int slice, JobContext context) => scan.Read(slice)[0].to(context.Hardware);

    private TrialStack Stack(Scan scan, int[]? views, JobContext context) =>
        new(SlicesOf(scan), slices => scan.Read([.. slices.Indices], views).to(context.Hardware));

    private int[] SlicesOf(Scan scan) =>
        [.. Compute.Spread(Require.InRange(Count ?? UsualSlices, 1, int.MaxValue, "count"), scan.SliceCount)];

    private ScoreTable Compare(Scan scan, Trial trial, string? truthPath, JobContext context)
    {
        string title = $"{Wording.Count(trial.Count, "slice")} of {scan.Path}, " +
            $"from {trial.System.Slice.Geometry.Angles.Count} of {scan.Shape.Rows} views";
        return new MethodComparison(this, trial, title, context)
            .Run(Viewing.For(scan.Acquisition), [truthPath, .. Scan.Inputs(scan.Path, scan.Options)]);
    }
}
