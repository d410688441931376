namespace LearnedGradient.IO;

/// <summary>The <see cref="HeldOutViews"/> of a scan's file.</summary>
internal static class OwnViews
{
    // The slices that are kept in memory.
    private const int MostSlices = 256, MostValues = 1 << 26;

    public static TrainingData Read(Scan scan)
    {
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

    /// <summary>The rows that are fans, in that their rays rise or fall by at most a slice on their way through the field.</summary>
    private static int[] CentralRows(ConeBeam cone)
    {
        double reach = Math.Max(1, cone.SourceToAxis / (2 * cone.Fan.FieldOfView));
        return [.. Enumerable.Range(0, cone.Detector.Rows)
            .OrderBy(row => Math.Abs(row - cone.Detector.CenterRow))
            .Take((int)Math.Min(2 * reach, cone.Detector.Rows))
            .Order()];
    }
}
