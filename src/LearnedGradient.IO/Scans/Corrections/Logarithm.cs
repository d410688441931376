namespace LearnedGradient.IO;

/// <summary>From transmission to line integrals.</summary>
internal sealed class Logarithm : CorrectionStep
{
    public static CorrectionStep? Plan(CorrectionContext scan) => scan.Kind == DataKind.Intensities ? new Logarithm() : null;

    public override int Apply(int slice, Sinogram sinogram) => Transmission.NegativeLog(sinogram);

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "reading")} at or below zero, from their neighbours";
}
