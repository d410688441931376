namespace LearnedGradient.IO;

/// <summary>Fills in zingers and hot pixels.</summary>
internal sealed class OutlierRepair(double center) : InPlaceStep
{
    public static CorrectionStep? Plan(CorrectionContext scan) => scan.Options.Heeds(Flaws.Outliers) && !scan.IsDoubted
        ? new OutlierRepair(scan.LikelyCenter)
        : null;

    public override int Apply(int slice, Sinogram sinogram) => Outliers.Mark(sinogram, center) > 0 ? Gaps.Fill(sinogram) : 0;

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "value")} in zingers or hot pixels, from their neighbours " +
        "(ScanOptions.Ignore = Outliers keeps them)";
}
