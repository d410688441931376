namespace LearnedGradient.IO;

/// <summary>Scores methods on a cone scan. The chosen slices are one case, and are held in memory whole.</summary>
internal sealed class ConeEvaluation
{
    private readonly EvaluationJob job;
    private readonly JobContext context;

    public ConeEvaluation(EvaluationJob job, JobContext context)
    {
        GivenOptions.Refuse(job, "does not go with a cone beam, whose volume is scored whole", nameof(job.Count));
        (this.job, this.context) = (job, context);
    }

    public ScoreTable HoldOut(Scan scan, int k) =>
        Compare(scan, truthPath: null, (cone, data, guarded) => ConeTrial.HoldingOut(cone, k, data, guarded));

    public ScoreTable AgainstTruth(Scan scan, string truthPath)
    {
        using StoredScan file = ScanFile.Open(truthPath);
        (StackShape given, StackShape chosen, int whole) = (file.Sinograms.Shape, scan.ImageShape, scan.Cone!.Volume.Slices);
        if (given != chosen && given != chosen with { Slices = whole })
            throw new InvalidInputException(truthPath, $"It is {given}, but the scan gives {chosen}.", "Give the true volume.");

        return Compare(scan, truthPath, (cone, data, guarded) =>
        {
            Tensor truth = file.Sinograms.ReadBatch(given.Slices == whole ? scan.ConeSlices.First : 0, chosen.Slices);
            return ConeTrial.WithTruth(cone, data, truth.to(context.Hardware), guarded);
        });
    }

    public ScoreTable Simulate(ConeSimulation simulation, string?[] inputs)
    {
        using DisposeScope scope = NewDisposeScope();
        (Tensor truth, Tensor data) = simulation.Scan(context);
        Trial trial = ConeTrial.WithTruth(simulation.Cone, simulation.Acquisition.LineIntegrals(data), truth, Flaws.None);
        string title = $"{simulation.Description}; a simulated cone scan of {simulation.Cone.Angles.Count} views";
        return new MethodComparison(job, trial, title, context).Run(Viewing.For(simulation.Acquisition), inputs);
    }

    private ScoreTable Compare(Scan scan, string? truthPath, Func<ConeBeam, Tensor, Flaws, Trial> pose)
    {
        using DisposeScope scope = NewDisposeScope();
        (ConeBeam cone, var rows) = scan.Cone!.Slab(scan.ConeSlices);
        Tensor data = scan.ReadRows(rows, guard: null, context);
        Trial trial = pose(ConeLimits.RequireOnePiece(cone), data, Flaws.All & ~(scan.Options.Ignore ?? Flaws.None));
        string title = $"a volume of {Wording.Count(cone.Volume.Slices, "slice")} of {scan.Path}, " +
            $"from {trial.Acquisition.Geometry.Angles.Count} of {scan.Shape.Rows} views";
        return new MethodComparison(job, trial, title, context)
            .Run(Viewing.For(scan.Acquisition), [truthPath, .. Scan.Inputs(scan.Path, scan.Options)]);
    }
}
