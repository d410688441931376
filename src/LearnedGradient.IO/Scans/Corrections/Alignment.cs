namespace LearnedGradient.IO;

/// <summary>Undoes each view's shift along the detector and along the axis, as a shaking stage leaves it.</summary>
/// <param name="cells">The shifts along the detector.</param>
/// <param name="rows">Those along the axis, or null if there are none.</param>
/// <param name="rowCount">The rows of the whole stack.</param>
internal sealed class Alignment(double[] cells, double[]? rows, int rowCount) : CorrectionStep
{
    // So many rows are matched with their projections together. They are spread over the object's mass.
    private const int MatchedRows = 8;

    // A cone's row is matched as a fan, which holds while its rays climb by less than this many radians.
    private const double MaxClimb = 0.1;

    private readonly ShiftCorrection? both = rows is null ? null : new([.. cells.Zip(rows)], rowCount);

    public IReadOnlyList<double> Shifts => cells;

    public IReadOnlyList<double>? RowShifts => rows;

    public override bool MixesRows => both is not null;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Options is { ShiftsPath: null, Align: false })
            return null;

        (double[] cells, double[]? rows) = scan.Options.ShiftsPath is { } path ? ShiftList.Read(path, scan.Shape) : Find(scan);
        string axial = rows is null ? "" : $"; along the axis {rows.Rms():0.00} rows RMS, {rows.Max(Math.Abs):0.00} at most";
        scan.Notes.Record(
            "Shifts",
            $"{cells.Rms():0.00} pixels RMS, {cells.Max(Math.Abs):0.00} at most{axial}",
            scan.Options.Align ? "found from the data" : $"from {Path.GetFileName(scan.Options.ShiftsPath)}");
        return new Alignment(cells, rows, scan.Shape.Slices);
    }

    public override Extent RowsFor(int row) => both?.RowsFor(row) ?? base.RowsFor(row);

    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input)
    {
        if (both is not null)
            return both.Correct(row, input);

        Sinogram sinogram = input(row);
        Interpolation.Unshift(sinogram, view => cells[view]);
        return (sinogram, 0);
    }

    private static (double[] Cells, double[]? Rows) Find(CorrectionContext scan)
    {
        (ScanGeometry rays, int count) = (scan.SliceFor("ScanOptions.Align"), scan.Shape.Slices);
        Func<int, Sinogram> probe = scan.Probe();
        var profiles = new Sinogram(new float[scan.Shape.Rows * count], count);
        Compute.For(count, row =>
        {
            Sinogram values = probe(row);
            for (int view = 0; view < values.Views; view++)
                profiles[view, row] = Spans.Sum<float>(values.View(view));
        });

        double[]? rows = scan.Options.SeparateSlices
            ? null
            : AxialShifts.Find(profiles, rays.Angles, variesWithAngle: rays is FanBeam || scan.RollDegrees != 0);
        Func<int, Sinogram> level = rows is null ? probe
            : (scan with { Steps = [.. scan.Steps, new Alignment(new double[rows.Length], rows, count)] }).Corrected().Read;

        double reach = scan.Panel is null ? count : MaxClimb / (rays.Divergence * rays.SpacingAtAxis * scan.Aspect);
        int[] chosen =
            ByMass(
                [.. profiles.MeanView().Select((mass, row) => Math.Abs(row - scan.CentralRow) <= reach ? Math.Abs(mass) : 0.0)]);
        Sinogram Upright(int row) =>
            scan.RollDegrees == 0 ? level(row) : Interpolation.Stretched(level(row), scan.AxisIn(row) - rays.Detector.Center, 1);
        return (ViewAlignment.Find(chosen.Length == 0 ? [scan.Sample] : [.. chosen.Select(Upright)], rays), rows);
    }

    /// <summary>The middles of equal parts of the mass.</summary>
    private static int[] ByMass(double[] masses)
    {
        double total = 0;
        double[] below = [.. masses.Select(mass => total += mass)];
        return [.. Enumerable.Range(0, total > 0 ? MatchedRows : 0)
            .Select(part => Array.FindIndex(below, sum => sum >= (part + 0.5) / MatchedRows * total)).Distinct()];
    }
}
