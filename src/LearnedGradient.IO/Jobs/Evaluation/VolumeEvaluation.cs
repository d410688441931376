namespace LearnedGradient.IO;

/// <summary>Scores methods on the scan of a volume. The chosen slices are one case, and are held in memory whole.</summary>
internal sealed class VolumeEvaluation
{
    private readonly EvaluationJob job;
    private readonly JobContext context;

    public VolumeEvaluation(EvaluationJob job, JobContext context)
    {
        GivenOptions.Refuse(job, "does not go with a volume, which is scored whole", nameof(job.Count));
        (this.job, this.context) = (job, context);
    }

    public ScoreTable HoldOut(Scan scan, int k) =>
        Compare(scan, truthPath: null, (system, data) => VolumeTrial.HoldingOut(system, k, data));

    public ScoreTable AgainstTruth(Scan scan, string truthPath)
    {
        using StoredScan file = ScanFile.OpenVolume(truthPath);
        (StackShape given, StackShape chosen, int whole) = (file.Sinograms.Shape, scan.ImageShape, scan.Geometry!.Volume.Slices);
        if (given != chosen && given != chosen with { Slices = whole })
            throw new InvalidInputException(truthPath, $"It is {given}, but the scan gives {chosen}.", "Give the true volume.");

        return Compare(scan, truthPath, (system, data) =>
        {
            Tensor truth = file.Sinograms.ReadBatch(given.Slices == whole ? scan.Slices.First : 0, chosen.Slices);
            return VolumeTrial.WithTruth(system, data, truth.to(context.Hardware));
        });
    }

    public ScoreTable Simulate(VolumeSimulation simulation, string?[] inputs)
    {
        using DisposeScope scope = NewDisposeScope();
        (Tensor truth, Tensor data) = simulation.Scan(context);
        Trial trial = VolumeTrial.WithTruth(simulation.System with { Settings = new() { Ignore = Flaws.All } }, data, truth);
        string title = $"{simulation.Description}; a simulated scan of {simulation.System.Geometry.ViewCount} views";
        return new MethodComparison(job, trial, title, context).Run(Viewing.For(simulation.System.Slice), inputs);
    }

    private ScoreTable Compare(Scan scan, string? truthPath, Func<VolumeSystem, Tensor, Trial> pose)
    {
        using DisposeScope scope = NewDisposeScope();
        (VolumeSystem slab, Extent rows, Extent views) = ((VolumeSystem)scan.System()).Slab(scan.Slices);
        VolumeLimits.RequireOnePiece(slab.Geometry);
        Trial trial = pose(slab, scan.Read([.. rows.Indices], [.. views.Indices]).to(context.Hardware));
        string title = $"a volume of {Wording.Count(scan.Slices.Count, "slice")} of {scan.Path}, " +
            $"from {trial.System.Slice.Geometry.Angles.Count} of {scan.Shape.Rows} views";
        return new MethodComparison(job, trial, title, context)
            .Run(Viewing.For(scan.Acquisition), [truthPath, .. Scan.Inputs(scan.Path, scan.Options)]);
    }
}
