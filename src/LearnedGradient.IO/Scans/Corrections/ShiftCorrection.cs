using LearnedGradient.Kernels;

namespace LearnedGradient.IO;

/// <summary>Undoes the moves that a scanner makes between views on purpose, to spread its rings.</summary>
/// <param name="shifts">By how many cells and rows each view's projection lies towards higher ones.</param>
/// <param name="rows">The rows of the detector.</param>
internal sealed class ShiftCorrection((double Cells, double Rows)[] shifts, int rows) : CorrectionStep
{
    private readonly int reach = PanelMap.Taps / 2 + (int)Math.Min(rows, Math.Ceiling(shifts.Max(shift => Math.Abs(shift.Rows))));

    public override bool MixesRows => true;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Sources.Metadata.Shifts is not { } shifts || shifts.All(shift => shift == (0, 0))
            || scan.Raw.Vectors is not null)
            return null;
        if (shifts.Length != scan.Shape.Rows
            || !shifts.All(shift => Math.Abs(shift.Cells) < scan.Shape.Columns && double.IsFinite(shift.Rows)))
        {
            scan.Notes.Warn($"The file's {shifts.Length} shifts do not fit its {scan.Shape.Rows} views. Try ScanOptions.Align.");
            return null;
        }

        (double cells, double rows) = (shifts.Max(shift => Math.Abs(shift.Cells)), shifts.Max(shift => Math.Abs(shift.Rows)));
        scan.Notes.Record(
            "Moves", $"of up to {cells:0.#} columns and {rows:0.#} rows between views, undone", GeometrySources.FromScan);
        return new ShiftCorrection(shifts, scan.Shape.Slices);
    }

    public override Extent RowsFor(int row) => Extent.Of(row, 1).Widened(reach);

    /// <summary>By cubic interpolation. The first and last stored row stand for all beyond them.</summary>
    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input)
    {
        Sinogram own = input(row), result = new(new float[own.Values.Length], own.Cells);
        for (int view = 0; view < result.Views; view++)
        {
            float place = (float)Math.Clamp(row + shifts[view].Rows, 0, rows - 1);
            for (int tap = 0; tap < PanelMap.Taps; tap++)
            {
                Span<float> source = input(PanelMap.Sample(place, tap, rows)).View(view);
                Spans.MultiplyAdd(source, PanelMap.Weight(place, tap), result.View(view), result.View(view));
            }
        }

        Interpolation.Unshift(result, view => shifts[view].Cells);
        return (result, 0);
    }
}
