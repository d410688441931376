using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>
/// Averages the rays that counted almost nothing with their neighbours, before the logarithm. Photon counts are only looked at,
/// since the methods model their noise. <see cref="MetalReduction"/> goes on from the rows in which any are found.
/// </summary>
internal sealed class StarvationFilter(PhotonCounts? dose, double center) : InPlaceStep
{
    private readonly ConcurrentDictionary<int, (bool IsStarved, double Fraction)> rows = [];

    /// <summary>The highest fraction of starved rays in any row that has been read.</summary>
    public double Worst => rows.Values.Select(row => row.Fraction).DefaultIfEmpty().Max();

    public static CorrectionStep? Plan(CorrectionContext scan) =>
        scan.Kind != DataKind.LineIntegrals && scan.Options.Heeds(Flaws.Starvation) && !scan.IsDoubted
            ? new StarvationFilter(scan.Dose, scan.LikelyCenter)
            : null;

    /// <summary>Whether a row that has been read has more than a stray few: one starved ray for every ten views.</summary>
    public bool Starves(int row) => rows.GetValueOrDefault(row).IsStarved;

    public override int Apply(int slice, Sinogram sinogram)
    {
        if (dose is not null)
        {
            sinogram = sinogram.Clone();
            Spans.Divide(sinogram.Values, (float)dose.Photons, sinogram.Values);
        }

        int count = Starvation.Filter(sinogram, center);
        rows[slice] = (10 * count >= sinogram.Views, count / (double)sinogram.Values.Length);
        return dose is null ? count : 0;
    }

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "ray")} with photon starvation, averaged with their neighbours " +
        "(ScanOptions.Ignore = Starvation leaves them)";
}
