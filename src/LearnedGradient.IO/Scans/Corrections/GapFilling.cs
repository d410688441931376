namespace LearnedGradient.IO;

/// <summary>Fills in the values that were not finite, or had no logarithm.</summary>
internal sealed class GapFilling(DataKind kind) : InPlaceStep
{
    public static CorrectionStep Plan(CorrectionContext scan) => new GapFilling(scan.Kind);

    public override int Apply(int slice, Sinogram sinogram) => Gaps.Fill(sinogram);

    public override string DescribeRepairs(long count) => kind == DataKind.Intensities
        ? $"{Wording.Count(count, "reading")} at or below zero or not finite, from their neighbours"
        : $"{Wording.Count(count, "value")} not finite, from their neighbours";
}
