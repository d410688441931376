namespace LearnedGradient.IO;

/// <summary>
/// Finds the views that are blank, blocked or dark. Those of the sample are left out of the whole scan. Any that are lost in some
/// other slice alone are filled in there from the views around them.
/// </summary>
internal sealed class ViewDropping(int[] everywhere) : InPlaceStep
{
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

        return new ViewDropping(lost);
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        int[] lost = [.. everywhere.Union(Find(sinogram))];
        Gaps.FillViews(sinogram, lost);
        return lost.Length - everywhere.Length;
    }

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "view")} lost in single slices, from the views around them";

    /// <summary>If most views seem lost, there is no telling which are right.</summary>
    private static int[] Find(Sinogram sinogram) =>
        LostViews.Find(sinogram) is var lost && 2 * lost.Length < sinogram.Views ? lost : [];
}
