using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// libtorch's bilinear resizing of a plane, a row at a time, for one thread. Rows that are asked for in order share the
/// stretching of the old ones.
/// </summary>
internal sealed unsafe class BilinearRows
{
    // Whole vectors are read and written, and a window reads two from its start.
    private const int Padding = 48;

    private readonly int oldRows, oldColumns, rows, columns;
    private readonly float* places, padded;
    private readonly float*[] stretched;
    private readonly float*[] held = [null, null];

    public BilinearRows((int Rows, int Columns) from, (int Rows, int Columns) to, Scratch scratch)
    {
        ((oldRows, oldColumns), (rows, columns)) = (from, to);
        places = scratch.Take(columns + Padding);
        padded = scratch.TakeZeroed(oldColumns + Padding);
        stretched = [scratch.Take(columns + Padding), scratch.Take(columns + Padding)];
        for (int column = 0; column < columns + Padding; column++)
            places[column] = (float)Place(column, oldColumns, columns);
    }

    /// <summary>The old rows that some new ones are made of.</summary>
    public Extent RowsFor(Extent some) =>
        new Extent((int)Place(some.First, oldRows, rows), (int)Place(some.End - 1, oldRows, rows) + 2).Within(oldRows);

    /// <summary>One row of the resized plane. The plane's values must not change between calls.</summary>
    public void Read(float* plane, int row, float* target)
    {
        double place = Place(row, oldRows, rows);
        int above = (int)place, below = Math.Min(above + 1, oldRows - 1);
        Spans.Lerp(Stretched(plane, above), Stretched(plane, below), (float)(place - above), new Span<float>(target, columns));
    }

    private static double Place(int index, int old, int count) => Math.Clamp((index + 0.5) * old / count - 0.5, 0, old - 1);

    private ReadOnlySpan<float> Stretched(float* plane, int row)
    {
        float* source = plane + (nint)row * oldColumns, line = stretched[row % 2];
        if (held[row % 2] != source)
        {
            held[row % 2] = source;
            new Span<float>(source, oldColumns).CopyTo(new(padded, oldColumns));
            if (PermuteWindow<Float8>.Holds((float)oldColumns / columns, 2))
                Stretch<Float8, PermuteWindow<Float8>>(line);
            else
                Stretch<Float4, GatherWindow<Float4>>(line);
        }

        return new(line, columns);
    }

    [MethodImpl(Simd.Hot)]
    private void Stretch<T, TWindow>(float* line)
        where T : unmanaged, ISimd<T>
        where TWindow : struct, IWindow<TWindow, T>
    {
        for (nint column = 0; column < columns; column += T.Count)
        {
            T place = T.Load(places + column), floor = Lanes.Floor(place);
            TWindow window = TWindow.At(padded, floor);
            T before = window.Pick(0);
            T.MultiplyAdd(place - floor, window.Pick(1) - before, before).Store(line + column);
        }
    }
}
