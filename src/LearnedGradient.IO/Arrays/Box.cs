namespace LearnedGradient.IO;

/// <summary>A part of an array, along its stored axes 0 (the slowest) to 2 (the fastest).</summary>
internal readonly record struct Box(Extent Pages, Extent Rows, Extent Columns)
{
    public int PageLength => Rows.Count * Columns.Count;

    public int Length => Pages.Count * PageLength;

    /// <summary>The number of values, for a box that may be too large to read at once.</summary>
    public long Count => (long)Pages.Count * Rows.Count * Columns.Count;

    public Extent this[int axis] => axis switch { 0 => Pages, 1 => Rows, _ => Columns };

    public Box With(int axis, Extent extent) => axis switch
    {
        0 => this with { Pages = extent },
        1 => this with { Rows = extent },
        _ => this with { Columns = extent },
    };

    /// <summary>Where a point of the array lies among the box's values.</summary>
    public int IndexOf(int page, int row, int column) =>
        (page - Pages.First) * PageLength + (row - Rows.First) * Columns.Count + column - Columns.First;

    /// <summary>Sets those of the box's values that lie in a part of it.</summary>
    public void Fill<T>(Span<T> values, Box part, T value)
    {
        for (int page = part.Pages.First; page < part.Pages.End; page++)
        {
            for (int row = part.Rows.First; row < part.Rows.End; row++)
                values.Slice(IndexOf(page, row, part.Columns.First), part.Columns.Count).Fill(value);
        }
    }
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
