using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Order statistics down the columns of an array. A sorting network has no branches, so a vector sorts many at once.
/// </summary>
internal static unsafe class ColumnSort
{
    /// <summary>For each pair of neighbouring columns, the mean of the middle half of the steps between them.</summary>
    [MethodImpl(Simd.Hot)]
    public static float[] MiddleSteps(ReadOnlySpan<float> values, int columns)
    {
        int rows = values.Length / columns, lanes = Vector<float>.Count;
        float[] means = new float[columns - 1 + lanes];
        using var scratch = new Scratch();
        var steps = (Vector<float>*)scratch.Take(rows * lanes);
        for (int first = 0; first < columns - 1; first += lanes)
        {
            // The last vector overlaps the one before it.
            int start = Math.Min(first, columns - 1 - lanes);
            for (int row = 0; row < rows; row++)
            {
                steps[row] = new Vector<float>(values[(row * columns + start + 1)..])
                    - new Vector<float>(values[(row * columns + start)..]);
            }

            Sort(steps, rows);
            Vector<float> sum = Vector<float>.Zero;
            for (int row = rows / 4; row < rows - rows / 4; row++)
                sum += steps[row];
            (sum / (rows - rows / 4 * 2)).CopyTo(means, start);
        }

        return means[..(columns - 1)];
    }

    /// <summary>Batcher's odd-even merge sort, for any length.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Sort(Vector<float>* items, int count)
    {
        for (int run = 1; run < count; run *= 2)
        {
            for (int gap = run; gap > 0; gap /= 2)
            {
                for (int start = gap % run; start + gap < count; start += 2 * gap)
                {
                    // Pairs that would reach into the next merged run are left out.
                    if ((start ^ (start + gap)) >= 2 * run)
                        continue;
                    for (Vector<float>* low = items + start, end = items + Math.Min(start + gap, count - gap); low < end; low++)
                        (*low, low[gap]) = (Vector.MinNative(*low, low[gap]), Vector.MaxNative(*low, low[gap]));
                }
            }
        }
    }
}
