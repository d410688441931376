namespace LearnedGradient.IO.Tests;

public class PanelShiftTests
{
    [Fact]
    public void A_shadow_that_moved_between_views_is_put_back()
    {
        (double Cells, double Rows)[] shifts = [(0, 0), (2.5, -1.25), (-3, 2.6)];
        static float Blob(double row, double cell) => (float)Math.Exp(-(Math.Pow(row - 10, 2) + Math.Pow(cell - 16, 2)) / 18);

        (Sinogram row, _) = new ShiftCorrection(shifts, rows: 20).Correct(
            8, stored => Sinogram.Of(3, 32, (view, cell) => Blob(stored - shifts[view].Rows, cell - shifts[view].Cells)));
        Assert.All(row.Values.Index(), value => Assert.Equal(Blob(8, value.Index % 32), value.Item, tolerance: 0.01));
    }
}
