namespace LearnedGradient.IO;

/// <summary>The <see cref="HeldOutViews"/> of a scan's file.</summary>
internal static class OwnViews
{
    // The slices that are kept in memory.
    private const int MaxSlices = 256, MaxValues = 1 << 26;

    // A step on so many voxels takes some ten seconds on two cores. Larger slabs would leave a run too few steps.
    private const int MaxVoxels = 1 << 23;

    /// <param name="scan">The scan.</param>
    /// <param name="scheme">That which will be trained.</param>
    /// <param name="bytes">The memory for the scan's data and for a step.</param>
    /// <param name="context">Warned of a limited arc.</param>
    public static TrainingData Read(Scan scan, AdaptiveDescent scheme, long bytes, JobContext context)
    {
        if (new AngularCoverage(scan.Acquisition.Geometry).HasWedge)
        {
            context.Warn(
                $"The views of {scan.Path} can teach nothing of the angles that it lacks, so a better score need not mean a " +
                "better image. Give TrainingJob.DataPath images of similar objects.");
        }

        long values = Math.Min(MaxValues, bytes / 4 / sizeof(float));
        Flaws guarded = Flaws.All & ~(scan.Options.Ignore ?? Flaws.None);
        OwnPart[] slabs = scheme.Neighbours == 0 ? [] : Slabs(scan, guarded, values, new StepMemory(scan.Path, bytes / 2));
        var views = new HeldOutViews(slabs is [] ? Slices(scan, guarded, values) : slabs);
        var memory = new StepMemory(scan.Path, bytes - views.Parts.Sum(part => part.Bytes));
        memory.Require(views.Parts.Max(part => part.Unknowns));
        string parts = Wording.Count(views.Parts.Count, slabs is [] ? "slice" : "slab");
        return new($"the views of {parts} of {scan.Path}", scan.Acquisition, card => memory.Bounded(views.For(card)))
        {
            HoldsOutViews = true,
        };
    }

    /// <summary>A slice. On a rolled panel it runs across the rows, and each cell is taken from the nearest.</summary>
    internal static Tensor Upright(Scan scan, int slice)
    {
        if (scan.Geometry?.Rotary?.Panel is not { RollDegrees: not 0 } panel)
            return scan.Read(slice);

        double v = (slice - panel.CenterRow) * panel.RowSpacing;
        int[] rows = [.. Enumerable.Range(0, panel.Count).Select(cell =>
            (int)Math.Clamp(Math.Round(panel.Locate((cell - panel.Center) * panel.Spacing, v).Row), 0, panel.Rows - 1))];
        Tensor band = scan.Read(rows.Min(), rows.Max() - rows.Min() + 1);
        return band.gather(0, (tensor(rows).@long() - rows.Min()).expand(1, band.size(1), -1));
    }

    private static OwnPart[] Slices(Scan scan, Flaws guarded, long values)
    {
        int[] usable = scan.Geometry is { } volume ? CentralRows(scan, volume) : [.. Enumerable.Range(0, scan.SliceCount)];
        int count = (int)Math.Clamp(values / scan.Shape.SliceLength, 1, MaxSlices);
        return [.. Compute.Spread(count, usable.Length)
            .Select(index => OwnSlice.Of(scan.Acquisition, () => Upright(scan, usable[index]), guarded))];
    }

    /// <summary>None for a stack, or where each involves too much of the volume.</summary>
    private static OwnPart[] Slabs(Scan scan, Flaws guarded, long values, StepMemory memory)
    {
        using DisposeScope scope = NewDisposeScope();
        SystemModel system = scan.System().Sampled(rows => scan.Read(rows));
        if (system.Sample is null)
            return [];

        var guard = new Safeguard(system, system.Sample, guarded);
        Block[] blocks = OwnSlab.Blocks(guard.Posed, Math.Min(MaxVoxels, memory.MaxUnknowns));
        long each =
            blocks.Select(block => block.Rows.Count * block.Views.Count * guard.Posed.Data.Shape[2]).DefaultIfEmpty(1).Max();
        return [.. Compute.Spread((int)Math.Min(blocks.Length, values / each), blocks.Length).Select(index =>
        {
            using DisposeScope slab = NewDisposeScope();
            return new OwnSlab(
                guard, blocks[index], scan.Read([.. blocks[index].Rows.Indices], [.. blocks[index].Views.Indices]));
        })];
    }

    /// <summary>
    /// The rows that are fans, in that their rays rise or fall by at most a slice on their way through the field.
    /// </summary>
    private static int[] CentralRows(Scan scan, VectorGeometry volume)
    {
        if (volume.Rotary is not { IsCircular: true, Panel: var panel })
        {
            throw new InvalidInputException(
                scan.Path,
                "Self-supervised training on such an orbit needs a model with neighbours, and slabs that are small enough.",
                "Start from the general model, with ScanOptions.Bin; or give TrainingJob.DataPath images of similar objects.");
        }

        ScanGeometry slice = scan.Acquisition.Geometry;
        double reach = Math.Max(1, 1 / (2 * slice.FieldOfView * slice.Divergence));
        return [.. Enumerable.Range(0, panel.Rows)
            .OrderBy(row => Math.Abs(row - panel.CenterRow))
            .Take((int)Math.Min(2 * reach, panel.Rows))
            .Order()];
    }
}
