namespace LearnedGradient.IO;

/// <summary>The columns at the sides of a table that hold row numbers or angles, and no readings.</summary>
internal sealed class LabelColumns
{
    // Noise falls into order over this many rows once in two million times.
    private const int LeastOrderedRows = 10;

    // Row numbers, angles, or both. If more headings name angles, each column is a view.
    private const int MostLabels = 2;

    private readonly NumberTable table;
    private readonly int width;
    private readonly string[] headings;

    public LabelColumns(NumberTable table)
    {
        (this.table, width) = (table, table.Rows[0].Values.Length);

        // Above the row numbers, pandas and R leave the heading empty.
        headings = table.Headings.Length == width - 1 && NumberTable.CountUp(table.Column(0))
            ? ["index", .. table.Headings]
            : table.Headings;
        if (headings.Length != width || headings.Count(NumberTable.NamesRows) > MostLabels)
            headings = [.. Enumerable.Repeat("", width)];

        int before = Enumerable.Range(0, Math.Min(MostLabels, width)).TakeWhile(IsLabel).Count();
        Readings = before..(before < width && IsLabel(width - 1) ? width - 1 : width);

        int[] labels = [.. Enumerable.Range(0, before), .. Enumerable.Range(Readings.End.Value, width - Readings.End.Value)];
        int[] named = Array.FindAll(labels, column => AngleHeading.NamesAngles(headings[column]));
        if (named.Concat(labels.Where(column => AngleHeading.StatesUnit(headings[column]))).ToArray() is [int headed, ..])
        {
            Metadata = AngleHeading.Apply(table.Column(headed), headings[headed]);
        }
        else if (Array.FindAll(labels, column => !IsRowNumber(column)) is [int guessed, ..])
        {
            Metadata = AngleHeading.Apply(table.Column(guessed), headings.All(heading => heading == "") ? table.Caption : "");
            Doubt = $"The values of column {guessed + 1} are in order, so they are taken as the angles. " +
                "Head that column \"angle\" or \"index\" to say what it is.";
        }
    }

    public Range Readings { get; }

    public ScanMetadata Metadata { get; } = new();

    /// <summary>A warning, if no heading says that the angles are angles.</summary>
    public string? Doubt { get; }

    private static bool IsOrdered(double[] values) =>
        values.Zip(values[1..], (one, next) => Math.Sign(next - one)).Distinct().ToArray() is [not 0];

    // Readings that rise or fall throughout would do so two cells further in as well.
    private bool IsLabel(int column) =>
        NumberTable.NamesRows(headings[column])
        || (table.Rows.Count >= LeastOrderedRows
            && width > 2 * MostLabels
            && IsOrdered(table.Column(column))
            && !IsOrdered(table.Column(column < MostLabels ? MostLabels : width - 1 - MostLabels)));

    private bool IsRowNumber(int column) => NumberTable.NamesRows(headings[column]) || NumberTable.CountUp(table.Column(column));
}
