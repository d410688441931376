namespace LearnedGradient.IO;

/// <summary>Undoes the moves that a scanner makes between views on purpose, to spread its rings.</summary>
/// <param name="shifts">By how many cells and rows each view's shadow lies towards higher ones.</param>
/// <param name="rows">The rows of the panel.</param>
internal sealed class PanelShifts((double Cells, double Rows)[] shifts, int rows)
{
    /// <summary>How many stored rows on either side a row is made from.</summary>
    public int Reach { get; } = 2 + (int)Math.Min(rows, Math.Ceiling(shifts.Max(shift => Math.Abs(shift.Rows))));

    /// <summary>One row, by cubic interpolation. The first and last stored row stand for all beyond them.</summary>
    public Sinogram Undo(int row, Func<int, Sinogram> stored)
    {
        Sinogram own = stored(row), result = new(new float[own.Values.Length], own.Cells);
        for (int view = 0; view < result.Views; view++)
        {
            double place = Math.Clamp(row + shifts[view].Rows, 0, rows - 1);
            for (int tap = (int)place - 1; tap <= (int)place + 2; tap++)
            {
                Span<float> source = stored(Math.Clamp(tap, 0, rows - 1)).View(view);
                Spans.MultiplyAdd(source, CatmullRom(Math.Abs(tap - place)), result.View(view), result.View(view));
            }
        }

        Interpolation.Unshift(result, view => shifts[view].Cells);
        return result;
    }

    private static float CatmullRom(double x) => (float)(x < 1 ? (1.5 * x - 2.5) * x * x + 1 : ((2.5 - 0.5 * x) * x - 4) * x + 2);
}
