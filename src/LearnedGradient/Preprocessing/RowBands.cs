namespace LearnedGradient;

/// <summary>The mean of a few detector rows, cut across the rotation axis. It is nearly a fan's sinogram.</summary>
/// <param name="Sinogram">The line integrals.</param>
/// <param name="Row">The row of its middle, at the panel's middle cell.</param>
/// <param name="RowsPerCell">Its slope on the panel.</param>
internal sealed record Band(Sinogram Sinogram, double Row, double RowsPerCell)
{
    public double RowAt(double cell) => Row + (cell - (Sinogram.Cells - 1) / 2.0) * RowsPerCell;
}

/// <summary>Cuts bands out of a scan without holding more than one of its rows.</summary>
internal static class RowBands
{
    private const int MostBands = 12;

    // Enough to quieten the noise, and to keep in one band most of a detail that is magnified differently from opposite sides.
    private const int MostRowsInBand = 24;

    /// <summary>Bands spread evenly over the panel, which stay inside it at its roll.</summary>
    public static Band[] Cut(Func<int, Sinogram> readRow, FlatPanel panel)
    {
        double slope = Slope(panel);
        double rise = Math.Min(Math.Abs(slope) * (panel.Count - 1), panel.Rows - 1), usable = panel.Rows - rise;
        int count = Math.Min(MostBands, (int)usable);
        double pitch = usable / count, height = Math.Min(pitch, MostRowsInBand);
        double first = (rise - 1 + pitch) / 2;
        return [.. Enumerable.Range(0, count).Select(band => Cut(readRow, panel, first + band * pitch, slope, height))];
    }

    /// <summary>The band of so many rows through the central ray.</summary>
    public static Band Central(Func<int, Sinogram> readRow, FlatPanel panel, int rows) =>
        Cut(readRow, panel, panel.CenterRow + ((panel.Count - 1) / 2.0 - panel.Center) * Slope(panel), Slope(panel), rows);

    private static double Slope(FlatPanel panel) => -double.TanPi(panel.RollDegrees / 180) * panel.Spacing / panel.RowSpacing;

    private static Band Cut(Func<int, Sinogram> readRow, FlatPanel panel, double middle, double slope, double height)
    {
        double reach = (Math.Abs(slope) * (panel.Count - 1) + height - 1) / 2;
        Extent rows = Extent.Around([middle - reach, middle + reach]).Within(panel.Rows);
        Band? band = null;
        double lean = double.TanPi(panel.RollDegrees / 180) * panel.RowSpacing / panel.Spacing;
        var taps = new (int Left, int Right, float Fraction, float Share)[panel.Count];
        for (int row = rows.First; row < rows.End; row++)
        {
            Sinogram measured = readRow(row);
            band ??= new Band(new Sinogram(new float[measured.Values.Length], panel.Count), middle, slope);

            // The mean runs along the axis, which leans, and a cell counts by how much of its height lies within the band.
            for (int cell = 0; cell < panel.Count; cell++)
            {
                double above = row - band.RowAt(cell), at = Math.Clamp(cell + above * lean, 0, panel.Count - 1);
                double share = Math.Clamp((height + 1) / 2 - Math.Abs(above), 0, 1) / height;
                taps[cell] = ((int)at, (int)Math.Ceiling(at), (float)(at % 1), (float)share);
            }

            for (int view = 0; view < measured.Views; view++)
            {
                Span<float> sums = band.Sinogram.View(view), values = measured.View(view);
                for (int cell = 0; cell < sums.Length; cell++)
                {
                    (int left, int right, float fraction, float share) = taps[cell];
                    sums[cell] += share * float.Lerp(values[left], values[right], fraction);
                }
            }
        }

        return band!;
    }
}
