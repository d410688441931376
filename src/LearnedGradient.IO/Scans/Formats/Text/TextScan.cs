namespace LearnedGradient.IO;

/// <summary>A sinogram as CSV or other text, perhaps with headings above it and angles or row numbers to its left.</summary>
internal static class TextScan
{
    private const int MaxMegabytes = 128;

    /// <summary>Fewer values than this may count up by chance.</summary>
    private const int LeastNumberedColumns = 4;

    public static StoredScan Open(string path)
    {
        NumberTable table = WithoutColumnNumbers(NumberTable.Parse(TextLine.Split(TextFile.Read(path, MaxMegabytes))));
        table.RequireEqualRows();

        // Above the row numbers, pandas and R leave the heading empty.
        int width = table.Rows[0].Values.Length;
        string corner = table.Headings.Length == width ? table.Headings[0] : "";
        bool hasLabels = NumberTable.NamesRows(corner)
            || (table.Headings.Length == width - 1 && NumberTable.CountUp(table.Column(0)));
        int labels = hasLabels ? 1 : 0;

        var shape = new StackShape(1, table.Rows.Count, width - labels, IsStack: false);
        if (shape.Rows < 2 || shape.Columns < 2)
            throw new UnusableFileException($"The table of {shape} values is a list, not a sinogram.", "Write a row per view.");

        float[] values = [.. table.Rows.SelectMany(row => row.Values.Skip(labels)).Select(value => (float)value)];
        bool hasAngles = NumberTable.NamesAngles(corner);
        string description = $"Text table ({shape})"
            + (table.Headings.Length > 0 ? $", from line {table.Rows[0].Line}" : "")
            + (hasAngles ? ", after a column of angles" : hasLabels ? ", after a column of row numbers" : "");
        return new StoredScan(
            description,
            new SliceReader(new PagedArray(path, shape, "text", _ => values), AxisOrder.AsStored),
            hasAngles ? new ScanMetadata().WithAngles(table.Column(0), corner) : new ScanMetadata());
    }

    /// <summary>Unless told otherwise, pandas heads the columns with 0, 1, 2 ..., which would pass for a view.</summary>
    private static NumberTable WithoutColumnNumbers(NumberTable table) =>
        table.Rows is [(_, { Length: >= LeastNumberedColumns } first), (_, var second), ..]
        && NumberTable.CountUp(first)
        && !NumberTable.RiseByOne(second)
            ? new NumberTable(Array.ConvertAll(first, _ => ""), [.. table.Rows.Skip(1)])
            : table;
}
