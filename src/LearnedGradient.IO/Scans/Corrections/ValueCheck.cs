namespace LearnedGradient.IO;

/// <summary>Refuses values that cannot be, and that are too many to repair.</summary>
internal sealed class ValueCheck(CorrectionContext scan) : CorrectionStep
{
    public static CorrectionStep Plan(CorrectionContext scan) => new ValueCheck(scan);

    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input) =>
        input(row) is var sinogram ? (sinogram, Check(row, sinogram, input)) : default;

    /// <summary>
    /// Whether the rows on both sides show one object, from which <see cref="DeadPixelRepair"/> can fill this one.
    /// </summary>
    private bool IsDeadRow(int row, Func<int, Sinogram> input)
    {
        Sinogram? Sound(int direction) => Enumerable.Range(1, DeadPixels.Reach).Select(distance => row + direction * distance)
            .Where(other => other >= 0 && other < scan.Shape.Slices).Select(input)
            .FirstOrDefault(other => 2 * Gaps.Count(other.Values) <= other.Values.Length);
        return DeadPixelRepair.Applies(scan) && Sound(-1) is { } one && Sound(1) is { } other
            && DeadPixels.AreNeighbours(one, other);
    }

    private int Check(int slice, Sinogram sinogram, Func<int, Sinogram> input)
    {
        int missing = Gaps.Count(sinogram.Values);
        if (2 * missing > sinogram.Values.Length && !(missing % sinogram.Views == 0 && IsDeadRow(slice, input)))
        {
            throw scan.Notes.Error(
                $"Of the {sinogram.Values.Length} values of slice {slice}, {missing} are NaN or infinite, " +
                "which is too many to repair.",
                "Check the program that made them, or choose other slices with ScanOptions.Slices.");
        }

        if (missing > 0 && !scan.Options.Heeds(Flaws.Outliers))
        {
            throw scan.Notes.Error(
                $"The value in {Place(float.IsNaN)} is NaN or infinite.", "Leave outliers out of ScanOptions.Ignore.");
        }

        return scan.Kind == DataKind.Counts && Spans.MinNumber<float>(sinogram.Values) < 0
            ? throw scan.Notes.Error(
                $"Photon counts cannot be negative, but that in {Place(count => count < 0)} is.",
                "If these are not counts, use ScanOptions.Kind = LineIntegrals or ScanOptions.Kind = Intensities.")
            : 0;

        string Place(Predicate<float> isBad)
        {
            (int view, int cell) = Math.DivRem(Array.FindIndex(sinogram.Values, isBad), sinogram.Cells);
            return $"slice {slice}, view {view}, column {cell}";
        }
    }
}
