namespace LearnedGradient.IO;

/// <summary>An array whose values simply follow one another, from byte <paramref name="start"/> of a seekable stream.</summary>
internal sealed class StreamArray(string path, long[] storedShape, ElementType element, Func<Stream> open, long start)
    : NumericArray(path, storedShape, element.ToString())
{
    private const int ValuesPerPass = 1 << 22;

    private Stream? stream;

    /// <summary>Whether the stream has to unpack all that it skips.</summary>
    public bool IsPacked { get; init; }

    public override int ReadTogether(int axis) => (axis, IsPacked) switch
    {
        (0, _) or (1, false) => 1,
        (_, false) => (int)(ValuesPerPass / (Length(0) * Length(1))),
        _ => int.MaxValue,
    };

    public override void Dispose()
    {
        stream?.Dispose();
        base.Dispose();
    }

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        stream ??= open();
        int rowsPerRun = box.Columns.Count == Length(2) ? box.Rows.Count : 1, runLength = rowsPerRun * box.Columns.Count;
        for (int page = box.Pages.First; page < box.Pages.End; page++)
        {
            for (int row = box.Rows.First; row < box.Rows.End; row += rowsPerRun)
            {
                stream.Position = start + ((page * Length(1) + row) * Length(2) + box.Columns.First) * element.Size;
                element.Read(stream, values.Span.Slice(box.IndexOf(page, row, box.Columns.First), runLength));
            }
        }
    }
}
