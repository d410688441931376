namespace LearnedGradient.IO;

/// <summary>The <see cref="HeldOutViews"/> of a scan's file.</summary>
internal static class OwnViews
{
    // The slices that are kept in memory.
    private const int MostSlices = 256, MostValues = 1 << 26;

    // What a step of the general model keeps for its backward pass, on a sparse scan. A dense one takes half the iterations.
    private const long BytesPerPixel = 6000;

    public static TrainingData Read(Scan scan)
    {
        RequireMemory(scan);
        int[] usable = scan.Cone is { } cone ? CentralRows(cone) : [.. Enumerable.Range(0, scan.SliceCount)];
        int count = (int)Math.Clamp(MostValues / scan.Shape.SliceLength, 1, MostSlices);
        var views = new HeldOutViews(
            scan.Acquisition,
            Compute.Spread(count, usable.Length).Select(index => (Func<Tensor>)(() => scan.Read(usable[index]))),
            Flaws.All & ~(scan.Options.Ignore ?? Flaws.None));
        return new($"the views of {Wording.Count(views.Count, "slice")} of {scan.Path}", scan.Acquisition, views.For)
        {
            HoldsOutViews = true,
        };
    }

    private static void RequireMemory(Scan scan)
    {
        (long needed, long there) = (BytesPerPixel * scan.ImageShape.SliceLength, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes);
        if (needed > there)
        {
            throw new InvalidInputException(
                scan.Path,
                $"Training on its slices needs up to {Wording.Bytes(needed)}, but the machine has {Wording.Bytes(there)}.",
                "Use ScanOptions.Bin.");
        }
    }

    /// <summary>
    /// The rows that are fans, in that their rays rise or fall by at most a slice on their way through the field.
    /// </summary>
    private static int[] CentralRows(ConeBeam cone)
    {
        double reach = Math.Max(1, cone.SourceToAxis / (2 * cone.Fan.FieldOfView));
        return [.. Enumerable.Range(0, cone.Detector.Rows)
            .OrderBy(row => Math.Abs(row - cone.Detector.CenterRow))
            .Take((int)Math.Min(2 * reach, cone.Detector.Rows))
            .Order()];
    }
}
