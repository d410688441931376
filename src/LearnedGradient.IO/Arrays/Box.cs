namespace LearnedGradient.IO;

/// <summary>Consecutive indices along one axis.</summary>
internal readonly record struct Extent(int Start, int Length)
{
    public int End => Start + Length;

    /// <summary>The indices in both extents; its length is zero if there are none.</summary>
    public Extent Intersect(Extent other)
    {
        int start = Math.Max(Start, other.Start);
        return new Extent(start, Math.Max(0, Math.Min(End, other.End) - start));
    }

    /// <summary>Cuts the extent at every multiple of <paramref name="step"/>, as chunks, strips and tiles do.</summary>
    public IEnumerable<Extent> CutEvery(int step)
    {
        for (int start = Start; start < End;)
        {
            int length = Math.Min(step - start % step, End - start);
            yield return new Extent(start, length);
            start += length;
        }
    }
}

/// <summary>A part of an array, along its stored axes 0 (the slowest) to 2 (the fastest).</summary>
internal readonly record struct Box(Extent Pages, Extent Rows, Extent Columns)
{
    public int PageLength => Rows.Length * Columns.Length;

    public int Length => Pages.Length * PageLength;

    public Box With(int axis, Extent extent) => axis switch
    {
        0 => this with { Pages = extent },
        1 => this with { Rows = extent },
        _ => this with { Columns = extent },
    };

    /// <summary>How far apart neighbours along an axis lie among the box's values.</summary>
    public int Stride(int axis) => axis switch { 0 => PageLength, 1 => Columns.Length, _ => 1 };

    /// <summary>Where a point of the array lies among the box's values.</summary>
    public int IndexOf(int page, int row, int column) =>
        (page - Pages.Start) * PageLength + (row - Rows.Start) * Columns.Length + column - Columns.Start;
}

/// <summary>Which stored axis serves as the slices, which as their rows and which as their columns.</summary>
internal readonly record struct AxisOrder(int Slice, int Row, int Column)
{
    public static AxisOrder AsStored => new(0, 1, 2);

    /// <summary>Each stored page is one view, so a slice takes the same row from all of them.</summary>
    public static AxisOrder Projections => new(1, 0, 2);

    public static AxisOrder TransposedPages => new(0, 2, 1);

    public static AxisOrder Reversed => new(2, 1, 0);
}
