using ILGPU;
using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>
/// Cubic interpolation from one detector onto another, and its transpose. The shape's rows and columns are the source's,
/// and its cells the target's.
/// </summary>
internal static class PanelKernels
{
    /// <summary>A thread for each ray of the target.</summary>
    public static void ResamplePanel(
        Index1D index, ScanShape shape, ArrayView<PanelPair> pairs, ArrayView<float> source, ArrayView<float> target)
    {
        int row = index.X / shape.Rays, view = index.X / shape.Cells % shape.Views, cell = index.X % shape.Cells;
        PanelPlace place = pairs[view].ToSource.At(row, cell);
        float y = place.Row, x = place.Column, sum = 0;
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
        Index1D index, ScanShape shape, ArrayView<PanelPair> pairs, ArrayView<float> target, ArrayView<float> source)
    {
        int y = index.X / shape.Columns / shape.Views, view = index.X / shape.Columns % shape.Views, x = index.X % shape.Columns;
        PanelPair pair = pairs[view];

        // The rays that read it lie between the images of the corners of the cubic's reach, give or take the bow of an arc.
        const int Reach = PanelMap.Taps / 2;
        PanelPlace a = pair.ToTarget.At(y - Reach, x - Reach), b = pair.ToTarget.At(y - Reach, x + Reach);
        PanelPlace c = pair.ToTarget.At(y + Reach, x - Reach), d = pair.ToTarget.At(y + Reach, x + Reach);
        int fromEdge = Math.Min(Math.Min(y, shape.Rows - 1 - y), Math.Min(x, shape.Columns - 1 - x));
        float slack = fromEdge > 0 ? 1 : 1 + pair.Overhang;
        slack = MathF.Min(MathF.Min(a.Depth, b.Depth), MathF.Min(c.Depth, d.Depth)) > 0 ? slack : float.MaxValue;
        Interval rows = Between(target.IntLength / shape.Rays, a.Row, b.Row, c.Row, d.Row, slack);
        Interval cells = Between(shape.Cells, a.Column, b.Column, c.Column, d.Column, slack);

        float sum = 0;
        for (int row = rows.First; row <= rows.Last; row++)
        {
            for (int cell = cells.First; cell <= cells.Last; cell++)
            {
                PanelPlace place = pair.ToSource.At(row, cell);
                float weight = Share(place.Row, y, shape.Rows) * Share(place.Column, x, shape.Columns);
                sum += weight * target[row * shape.Rays + view * shape.Cells + cell];
            }
        }

        source[index] = sum;
    }

    private static Interval Between(int count, float a, float b, float c, float d, float slack) => Interval.Indices(count)
        .From(MathF.Min(MathF.Min(a, b), MathF.Min(c, d)) - slack)
        .To(MathF.Max(MathF.Max(a, b), MathF.Max(c, d)) + slack);

    /// <summary>The weight of all of a position's taps that fall on one sample.</summary>
    private static float Share(float position, int sample, int count)
    {
        float sum = 0;
        for (int tap = 0; tap < PanelMap.Taps; tap++)
            sum += PanelMap.Sample(position, tap, count) == sample ? PanelMap.Weight(position, tap) : 0;
        return sum;
    }
}
