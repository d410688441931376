namespace LearnedGradient.IO;

/// <summary>An array whose pages are turned upside down, or from left to right, or both.</summary>
internal sealed class MirroredArray(NumericArray array, bool mirrorsRows, bool mirrorsColumns)
    : NumericArray(array.Path, array.Shape, array.Type)
{
    public override bool IsConcurrent => array.IsConcurrent;

    public override ElementType HeldAs => array.HeldAs;

    public override IReadOnlyList<Gap> Gaps => array.Gaps;

    public override Extent PackedWith(int axis, int index) =>
        Mirror(axis, array.PackedWith(axis, Mirror(axis, Extent.Of(index, 1)).First));

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        array.Read(new Box(box.Pages, Mirror(1, box.Rows), Mirror(2, box.Columns)), values);

        // Reversing a whole page mirrors it both ways, and reversing its rows then adds or undoes one of them.
        for (int start = 0; mirrorsRows && start < values.Length; start += box.PageLength)
            values.Span.Slice(start, box.PageLength).Reverse();
        for (int start = 0; mirrorsRows != mirrorsColumns && start < values.Length; start += box.Columns.Count)
            values.Span.Slice(start, box.Columns.Count).Reverse();
    }

    private Extent Mirror(int axis, Extent extent) =>
        (axis == 1 && mirrorsRows) || (axis == 2 && mirrorsColumns)
            ? Extent.Of((int)Length(axis) - extent.End, extent.Count)
            : extent;
}
