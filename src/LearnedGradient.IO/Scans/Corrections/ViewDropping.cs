namespace LearnedGradient.IO;

/// <summary>
/// Finds the views that are blank, blocked or dark. Those of the sample are left out of the whole scan. Any that are lost in some
/// other slice alone are filled in there from the views around them.
/// </summary>
/// <param name="everywhere">The views that are lost in the sample.</param>
/// <param name="leastChange">By how much the mean of a view must depart from its row's, to be lost in that row alone.</param>
internal sealed class ViewDropping(int[] everywhere, double leastChange) : InPlaceStep
{
    // The ends of an object pass in and out of a row if a cone magnifies them or the stage shakes. They hold less than this
    // fraction of the sample's matter.
    private const double EndFraction = 0.5;

    /// <summary>The views that are left out of the whole scan.</summary>
    public IReadOnlyList<int> Lost => everywhere;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        // Where the object moves through the rows, a view that is blank in one is as it should be.
        if (!scan.Options.Heeds(Flaws.LostViews) || scan.IsDoubted || !scan.Raw.HasSinograms)
            return null;

        int[] lost = Find(scan.Sample);
        if (lost.Length > 0)
        {
            scan.Notes.Record(
                "Dropped",
                $"{Wording.Count(lost.Length, "blank, blocked or dark view")}: {Wording.Runs(lost)}",
                "ScanOptions.Ignore = LostViews keeps them");
        }

        bool doEndsMove =
            scan.Panel is not null || (scan.Shape.Slices > 1 && scan.Options is not { Align: false, ShiftsPath: null });
        double matter = Math.Abs(Means(scan.Sample).Where(double.IsFinite).Median());
        return new ViewDropping(lost, doEndsMove ? EndFraction * matter : 0);
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        int[] own = Find(sinogram);
        double[] means = own.Length > 0 ? Means(sinogram) : [];
        double usual = means.Where(double.IsFinite).Median();
        int[] lost = [.. everywhere.Union(own.Where(view => !(Math.Abs(means[view] - usual) < leastChange)))];
        Gaps.FillViews(sinogram, lost);
        return lost.Length - everywhere.Length;
    }

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "view")} lost in single slices, from the views around them";

    private static double[] Means(Sinogram sinogram) =>
        [.. Enumerable.Range(0, sinogram.Views).Select(view => (double)Spans.Sum<float>(sinogram.View(view)) / sinogram.Cells)];

    /// <summary>If most views seem lost, there is no telling which are right.</summary>
    private static int[] Find(Sinogram sinogram) =>
        LostViews.Find(sinogram) is var lost && 2 * lost.Length < sinogram.Views ? lost : [];
}
