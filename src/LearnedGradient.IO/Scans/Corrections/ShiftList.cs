namespace LearnedGradient.IO;

/// <summary>
/// A file of each view's shift: in cells, as any list of numbers; or as text in two columns headed "cells" and "rows".
/// </summary>
internal static class ShiftList
{
    private const string Heading = "cells rows";

    public static string Text(IReadOnlyList<double> cells, IReadOnlyList<double>? rows) => rows is null
        ? string.Concat(cells.Select(shift => FormattableString.Invariant($"{shift:R}\n")))
        : $"{Heading}\n" + string.Concat(cells.Zip(rows, (cell, row) => FormattableString.Invariant($"{cell:R} {row:R}\n")));

    /// <exception cref="InvalidInputException">The file is no such list, or does not fit the scan.</exception>
    public static (double[] Cells, double[]? Rows) Read(string path, StackShape scan)
    {
        (double[] cells, double[]? rows) = UnusableFileException.Guard(path, () => Columns(path))
            ?? (AngleList.ReadMetadata(path).AnglesDegrees!, null);
        if (rows?.Max(Math.Abs) is { } most && !(most < scan.Slices))
        {
            throw new InvalidInputException(
                path,
                $"It has shifts of up to {most:G3} rows, but the scan has {Wording.Count(scan.Slices, "row")}.",
                "Give the shifts of this scan, or only the horizontal ones.");
        }

        return cells.Length == scan.Rows && cells.Max(Math.Abs) < scan.Columns
            ? (cells, rows)
            : throw new InvalidInputException(
                path,
                $"It has {cells.Length} shifts of up to {cells.Max(Math.Abs):G3}, " +
                $"but the scan has {scan.Rows} views of {scan.Columns} columns.",
                "Give one shift for each view, in detector pixels.");
    }

    private static (double[], double[]?)? Columns(string path)
    {
        if (Directory.Exists(path) || FileFormats.Detect(path) is not TextFormat
            || TextLine.Split(TextFile.Read(path)) is not [var first, _, ..] lines || first.Text.Trim() != Heading)
            return null;

        NumberTable table = NumberTable.Parse(lines[1..]);
        return table.Rows.All(row => row.Values.Length == 2)
            ? (table.Column(0), table.Column(1))
            : throw new UnusableFileException($"Not every line under \"{Heading}\" has two numbers.", "Give both for each view.");
    }
}
