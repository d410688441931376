namespace LearnedGradient.IO;

/// <summary>A stack with a stream of bare pixels for each page.</summary>
internal sealed class ZeissImages(ZeissFile file, string[] streams, int rows, int columns, ElementType element)
    : NumericArray(file.Path, [streams.Length, rows, columns], element.ToString())
{
    /// <summary>Reading this much takes about as long as finding a stream and a place in it.</summary>
    private const int CheapBytes = 256 << 10;

    public override int ReadTogether(int axis) =>
        axis switch { 0 => 1, 1 => Math.Max(1, CheapBytes / (columns * element.Size)), _ => int.MaxValue };

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        int rowsPerRun = box.Columns.Count == columns ? box.Rows.Count : 1, runLength = rowsPerRun * box.Columns.Count;
        foreach (int page in Enumerable.Range(box.Pages.First, box.Pages.Count))
        {
            file.Use(streams[page], stream =>
            {
                for (int row = box.Rows.First; row < box.Rows.End; row += rowsPerRun)
                {
                    stream!.Position = ((long)row * columns + box.Columns.First) * element.Size;
                    element.Read(stream, values.Span.Slice(box.IndexOf(page, row, box.Columns.First), runLength));
                }

                return page;
            });
        }
    }
}
