using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>Fills the dead rows, bands and clusters of a stack. It reads other rows only where it meets one.</summary>
/// <param name="rows">The rows of the whole stack.</param>
/// <param name="showsAir">Whether the values are attenuations and the sample shows air, so that a dark row is suspect.</param>
/// <param name="center">The cell near which the axis falls.</param>
internal sealed class DeadPixelRepair(int rows, bool showsAir, double center) : CorrectionStep
{
    // A row whose brightest cells pass less than exp(-3), or 5% of the beam, may read nothing but its dark level.
    private const double Dark = 3;

    private readonly ConcurrentDictionary<int, Extent[]> defects = [];

    public static bool Applies(CorrectionContext scan) =>
        scan.Shape.Slices > 2 && !scan.Options.SeparateSlices && scan.Options.Heeds(Flaws.Outliers) && !scan.IsDoubted;

    public static CorrectionStep? Plan(CorrectionContext scan) => Applies(scan)
        ? new DeadPixelRepair(
            scan.Shape.Slices,
            scan.Kind != DataKind.LineIntegrals && scan.Sample.Filled().TypicalExtremes().Low < Dark / 3,
            scan.LikelyCenter)
        : null;

    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input)
    {
        Sinogram own = input(row);
        Dictionary<int, Sinogram> read = [];
        Sinogram Read(int other) => read.TryGetValue(other, out Sinogram? known) ? known : read[other] = ReadOrMissing(other);

        int filled = 0;
        foreach (Extent run in defects.GetOrAdd(row, _ => Find(own)))
        {
            if (run.Count == own.Cells && !IsRowDead(own, Sound(0, -1, run), Sound(0, 1, run)))
                continue;
            filled += run.Indices.Count(cell => DeadPixels.Fill(own, run, cell, Sound(cell, -1, run), Sound(cell, 1, run)));
        }

        return (own, filled);

        // Rows that lie farther away than the ends of the run do would add nothing.
        (Sinogram, int)? Sound(int cell, int direction, Extent run)
        {
            for (int distance = 1; distance <= Math.Min(DeadPixels.Reach, run.Count); distance++)
            {
                int other = row + direction * distance;
                if (other >= 0 && other < rows
                    && !defects.GetOrAdd(other, _ => Find(Read(other))).Any(dead => dead.Contains(cell)))
                    return (Read(other), distance);
            }

            return null;
        }

        // Damage to a row that was not asked for should not stop this one.
        Sinogram ReadOrMissing(int other)
        {
            try
            {
                return input(other);
            }
            catch (InvalidInputException)
            {
                return Sinogram.Of(own.Views, own.Cells, (_, _) => float.NaN);
            }
        }
    }

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "dead detector pixel")} in rows, columns or clusters, from the pixels around them";

    /// <summary>
    /// A row that has no values takes any. One that is stuck or dark must break a likeness between the others. Zeros among rows
    /// without noise are the air between two objects.
    /// </summary>
    private static bool IsRowDead(Sinogram own, (Sinogram Row, int)? before, (Sinogram Row, int)? after) =>
        2 * Gaps.Count(own.Values) > own.Values.Length
        || (before, after) is ({ } one, { } other) && DeadPixels.AreNeighbours(one.Row, other.Row)
            && (own.Values[0] != 0 || DeadPixels.IsNoisy(one.Row));

    /// <summary>An opaque rod on the axis reads the same in every view too.</summary>
    private Extent[] Find(Sinogram row) =>
        showsAir && !Compute.Spread(1021, row.Values.Length).Any(index => row.Values[index] < Dark)
            ? [new(0, row.Cells)]
            : [.. DeadPixels.Find(row)
                .Where(run => !(DeadPixels.IsAboutAxis(run, center, row.Cells) && row[0, run.First] > Dark))];
}
