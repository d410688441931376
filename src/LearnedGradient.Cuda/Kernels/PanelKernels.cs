using ILGPU;
using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>
/// Cubic interpolation from one panel onto another, and its transpose. The shape's rows and columns are the source panel's,
/// and its cells the target's.
/// </summary>
internal static class PanelKernels
{
    /// <summary>A thread for each ray of the target.</summary>
    public static void ResamplePanel(
        Index1D index, ScanShape shape, ArrayView<PanelMap> maps, ArrayView<float> source, ArrayView<float> target)
    {
        PanelMap map = maps[0];
        int row = index.X / shape.Rays, view = index.X / shape.Cells % shape.Views, cell = index.X % shape.Cells;
        float y = map.Row.At(row, cell), x = map.Cell.At(row, cell), sum = 0;
        for (int down = 0; down < PanelMap.Taps; down++)
        {
            int first = (PanelMap.Sample(y, down, shape.Rows) * shape.Views + view) * shape.Columns;
            for (int along = 0; along < PanelMap.Taps; along++)
            {
                float weight = PanelMap.Weight(y, down) * PanelMap.Weight(x, along);
                sum += weight * source[first + PanelMap.Sample(x, along, shape.Columns)];
            }
        }

        target[index] = sum;
    }

    /// <summary>A thread for each ray of the source, which sums the target's rays that read it.</summary>
    public static void SpreadPanel(
        Index1D index, ScanShape shape, ArrayView<PanelMap> maps, ArrayView<float> target, ArrayView<float> source)
    {
        PanelMap map = maps[0];
        int y = index.X / shape.Columns / shape.Views, view = index.X / shape.Columns % shape.Views, x = index.X % shape.Columns;
        float sum = 0;
        for (int row = 0; row < target.IntLength / shape.Rays; row++)
        {
            Interval nearRow = Near(Interval.Indices(shape.Cells), map.Row, row, y, shape.Rows);
            Interval cells = Near(nearRow, map.Cell, row, x, shape.Columns);
            for (int cell = cells.First; cell <= cells.Last; cell++)
            {
                float weight = Share(map.Row.At(row, cell), y, shape.Rows) * Share(map.Cell.At(row, cell), x, shape.Columns);
                sum += weight * target[row * shape.Rays + view * shape.Cells + cell];
            }
        }

        source[index] = sum;
    }

    /// <summary>
    /// The cells of a target row whose position is within the cubic's reach of a sample, or beyond it at an edge.
    /// </summary>
    private static Interval Near(Interval cells, Affine position, int row, int sample, int count)
    {
        const int Reach = PanelMap.Taps / 2;
        float offset = position.At(row, 0) - sample;
        return cells
            .WherePositive(sample > 0 ? Reach + offset : 1, sample > 0 ? position.PerColumn : 0)
            .WherePositive(sample < count - 1 ? Reach - offset : 1, sample < count - 1 ? -position.PerColumn : 0);
    }

    /// <summary>The weight of all of a position's taps that fall on one sample.</summary>
    private static float Share(float position, int sample, int count)
    {
        float sum = 0;
        for (int tap = 0; tap < PanelMap.Taps; tap++)
            sum += PanelMap.Sample(position, tap, count) == sample ? PanelMap.Weight(position, tap) : 0;
        return sum;
    }
}
