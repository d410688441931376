namespace LearnedGradient.IO;

/// <summary>Refuses counts that cannot be.</summary>
internal sealed class CountCheck(ScanNotes notes) : CorrectionStep
{
    public static CorrectionStep? Plan(CorrectionContext scan) => scan.Kind == DataKind.Counts ? new CountCheck(scan.Notes) : null;

    public override int Apply(int slice, Sinogram sinogram) =>
        Array.FindIndex(sinogram.Values, count => count < 0) is >= 0 and int at
            ? throw notes.Error(
                $"Photon counts cannot be negative, but slice {slice}, view {at / sinogram.Cells}, cell {at % sinogram.Cells} " +
                $"holds {sinogram.Values[at]}.",
                "If these are not counts, use ScanOptions.Kind = LineIntegrals or ScanOptions.Kind = Intensities.")
            : 0;
}
