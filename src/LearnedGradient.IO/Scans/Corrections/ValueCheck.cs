namespace LearnedGradient.IO;

/// <summary>Refuses values that cannot be, and that are too many to repair.</summary>
internal sealed class ValueCheck(CorrectionContext scan) : InPlaceStep
{
    public static CorrectionStep Plan(CorrectionContext scan) => new ValueCheck(scan);

    public override int Apply(int slice, Sinogram sinogram)
    {
        int missing = Gaps.Count(sinogram.Values);
        if (2 * missing > sinogram.Values.Length)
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
            return $"slice {slice}, view {view}, cell {cell}";
        }
    }
}
