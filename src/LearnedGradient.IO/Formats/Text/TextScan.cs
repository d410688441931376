namespace LearnedGradient.IO;

/// <summary>A sinogram as CSV or other text, perhaps with headings above it and angles or row numbers beside it.</summary>
internal static class TextScan
{
    private const int MaxMegabytes = 128;

    /// <summary>Fewer values than this may count up by chance.</summary>
    private const int LeastNumberedColumns = 4;

    private const string Remedy =
        "If it is a scanner's, it is not of a kind that is read, or lacks the keys that show its kind. " +
        "Give the projections themselves, with their geometry as options or in ScanOptions.GeometryPath.";

    public static StoredScan Open(string path)
    {
        TextLine[] lines = TextLine.Split(TextFile.Read(path, MaxMegabytes));
        return OtherText.Guard(lines, Remedy, () => Read(path, lines));
    }

    private static StoredScan Read(string path, TextLine[] lines)
    {
        TextLine[]? withoutRemarks = RemarkColumns.Remove(lines);
        NumberTable table = WithoutColumnNumbers(NumberTable.Parse(withoutRemarks ?? lines));
        table.RequireEqualRows();

        var labels = new LabelColumns(table);
        int width = table.Rows[0].Values.Length;
        var shape = new StackShape(1, table.Rows.Count, labels.Readings.GetOffsetAndLength(width).Length, IsStack: false);
        if (shape.Rows < 2 || shape.Columns < 2)
            throw new UnusableFileException($"The table of {shape} values is a list, not a sinogram.", "Write a row per view.");

        float[] values = [.. table.Rows.SelectMany(row => row.Values[labels.Readings]).Select(value => (float)value)];
        string description = $"Text table ({shape})"
            + (table.Headings.Length > 0 ? $", from line {table.Rows[0].Line}" : "")
            + (labels.Metadata.AnglesDegrees is not null ? ", beside a column of angles"
                : shape.Columns < width ? ", beside a column of row numbers"
                : "")
            + (withoutRemarks is null ? "" : ", without its remarks");
        var readings = new SliceReader(new PagedArray(path, shape, "text", _ => values), AxisOrder.AsStored);
        return new StoredScan(description, readings, labels.Metadata) { AngleDoubt = labels.Doubt };
    }

    /// <summary>Unless told otherwise, pandas heads the columns with 0, 1, 2 ..., which would pass for a view.</summary>
    private static NumberTable WithoutColumnNumbers(NumberTable table) =>
        table.Rows is [(_, { Length: >= LeastNumberedColumns } first), (_, var second), ..]
        && NumberTable.CountUp(first)
        && !NumberTable.RiseByOne(second)
            ? new NumberTable(Array.ConvertAll(first, _ => ""), [.. table.Rows.Skip(1)])
            : table;
}
