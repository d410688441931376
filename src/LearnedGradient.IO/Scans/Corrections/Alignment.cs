namespace LearnedGradient.IO;

/// <summary>Undoes each view's shift along the detector, as a shaking stage leaves it.</summary>
internal sealed class Alignment(double[] shifts) : InPlaceStep
{
    public IReadOnlyList<double> Shifts => shifts;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        (double[]? shifts, string source) = scan.Options switch
        {
            { ShiftsPath: { } path } => (Read(path, scan.Shape), $"from {Path.GetFileName(path)}"),
            { Align: true } => (ViewAlignment.Find(scan.Sample, scan.SliceFor("ScanOptions.Align")), "found from the data"),
            _ => (null, ""),
        };
        if (shifts is null)
            return null;

        scan.Notes.Record("Shifts", $"{shifts.Rms():0.00} cells RMS, {shifts.Max(Math.Abs):0.00} at most", source);
        return new Alignment(shifts);
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        Interpolation.Unshift(sinogram, view => shifts[view]);
        return 0;
    }

    private static double[] Read(string path, StackShape scan)
    {
        double[] shifts = AngleList.ReadMetadata(path).AnglesDegrees!;
        return shifts.Length == scan.Rows && shifts.Max(Math.Abs) < scan.Columns
            ? shifts
            : throw new InvalidInputException(
                path,
                $"It has {shifts.Length} shifts of up to {shifts.Max(Math.Abs):G3}, " +
                $"but the scan has {scan.Rows} views of {scan.Columns} cells.",
                "Give one shift for each view, in cells.");
    }
}
