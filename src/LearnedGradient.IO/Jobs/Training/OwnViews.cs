namespace LearnedGradient.IO;

/// <summary>The <see cref="HeldOutViews"/> of a scan's file.</summary>
internal static class OwnViews
{
    // The slices that are kept in memory.
    private const int MostSlices = 256, MostValues = 1 << 26;

    // What a step of the general model keeps for its backward pass, on a sparse scan. A dense one takes half the iterations.
    private const long BytesPerPixel = 6000;

    public static TrainingData Read(Scan scan, JobContext context)
    {
        if (new AngularCoverage(scan.Acquisition.Geometry).HasWedge)
        {
            context.Warn(
                $"The views of {scan.Path} can teach nothing of the angles that it lacks, so a better score need not mean a " +
                "better image. Give TrainingJob.DataPath images of similar objects.");
        }

        int[] usable = scan.Geometry is { } volume ? CentralRows(scan, volume) : [.. Enumerable.Range(0, scan.SliceCount)];
        int count = (int)Math.Clamp(MostValues / scan.Shape.SliceLength, 1, MostSlices);
        var views = new HeldOutViews(
            scan.Acquisition,
            Compute.Spread(count, usable.Length).Select(index => (Func<Tensor>)(() => Upright(scan, usable[index]))),
            Flaws.All & ~(scan.Options.Ignore ?? Flaws.None));
        RequireMemory(scan, views.MostPixels);
        return new($"the views of {Wording.Count(views.Count, "slice")} of {scan.Path}", scan.Acquisition, views.For)
        {
            HoldsOutViews = true,
        };
    }

    public static void RequireMemory(Scan scan, long pixels)
    {
        (long needed, long there) = (BytesPerPixel * pixels, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        if (needed > there)
        {
            throw new InvalidInputException(
                scan.Path,
                $"Training on its slices needs up to {Wording.Bytes(needed)}, but the machine has {Wording.Bytes(there)}.",
                "Use ScanOptions.Bin.");
        }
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

    /// <summary>
    /// The rows that are fans, in that their rays rise or fall by at most a slice on their way through the field.
    /// </summary>
    private static int[] CentralRows(Scan scan, VectorGeometry volume)
    {
        if (volume.Rotary is not { IsCircular: true, Panel: var panel })
        {
            throw new InvalidInputException(
                scan.Path,
                "Training on a scan's own views needs detector rows that are sinograms, as those of a circular scan are.",
                "Give TrainingJob.DataPath images of similar objects.");
        }

        ScanGeometry slice = scan.Acquisition.Geometry;
        double reach = Math.Max(1, 1 / (2 * slice.FieldOfView * slice.Divergence));
        return [.. Enumerable.Range(0, panel.Rows)
            .OrderBy(row => Math.Abs(row - panel.CenterRow))
            .Take((int)Math.Min(2 * reach, panel.Rows))
            .Order()];
    }
}
