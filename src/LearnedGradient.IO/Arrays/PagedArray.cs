namespace LearnedGradient.IO;

/// <summary>An array that can only be had a whole page at a time.</summary>
/// <remarks>It <paramref name="isShared"/> if each page opens the file for itself, on any thread.</remarks>
internal sealed class PagedArray(string path, StackShape shape, string type, Func<int, float[]> readPage, bool isShared = false)
    : NumericArray(path, shape.IsStack ? [shape.Slices, shape.Rows, shape.Columns] : [shape.Rows, shape.Columns], type)
{
    public override bool IsConcurrent => isShared;

    public override bool HoldsNoFile => isShared;

    public override ElementType HeldAs => ElementType.Float32;

    public override int ReadTogether(int axis) => axis == 0 ? 1 : int.MaxValue;

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        for (int page = box.Pages.First; page < box.Pages.End; page++)
        {
            float[] source = readPage(page);
            for (int row = box.Rows.First; row < box.Rows.End; row++)
            {
                Span<T> target = values.Span.Slice(box.IndexOf(page, row, box.Columns.First), box.Columns.Count);
                ElementType.Convert<float, T>(source.AsSpan(row * shape.Columns + box.Columns.First), target);
            }
        }
    }
}
