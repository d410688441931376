using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>The columns of a table that hold remarks, file names or dates, where the others hold numbers.</summary>
internal sealed partial class RemarkColumns
{
    /// <summary>With fewer numbers than this, a line such as "180 views" is a title.</summary>
    private const int LeastNumbersInRow = 3;

    private readonly TextLine[] lines;
    private readonly char separator;
    private readonly string[][] rows;
    private readonly int width, firstRow;
    private readonly int[] numeric;

    private RemarkColumns(TextLine[] lines, char separator)
    {
        (this.lines, this.separator) = (lines, separator);
        rows = Array.ConvertAll(lines, line => new TextDialect(separator, HasDecimalComma: false).Fields(line.Text));
        width = rows.Max(row => row.Length);

        int[] numbers = new int[width];
        foreach ((int column, string field) in rows.SelectMany(row => row.Index()))
            numbers[column] += IsNumber(field) ? 1 : 0;

        int most = numbers.Max();
        numeric = [.. Enumerable.Range(0, width).Where(column => 2 * numbers[column] > most)];
        firstRow = Array.FindIndex(rows, row => numeric.All(column => IsNumber(Cell(row, column))) && !row.Any(NamesRemarks));
    }

    /// <summary>The lines without such columns, or null if there are none.</summary>
    public static TextLine[]? Remove(TextLine[] lines)
    {
        // Most tables have words only at the top, and a few rows below those are enough to tell that they are headings.
        int wordy = Array.FindLastIndex(lines, line => !line.IsNumeric) + 1, enough = 2 * wordy + 3;
        return wordy == 0 || (enough < lines.Length && RemoveByAnySeparator(lines[..enough]) is null)
            ? null
            : RemoveByAnySeparator(lines);
    }

    private static TextLine[]? RemoveByAnySeparator(TextLine[] lines) => ";|\t, "
        .Where(separator => 2 * lines.Count(line => line.Text.Contains(separator)) > lines.Length)
        .Where(separator => lines.Sum(line => line.Text.Count(separator)) <= Limits.SliceValues)
        .Select(separator => new RemarkColumns(lines, separator).Remove())
        .FirstOrDefault(rest => rest is not null);

    private static string Cell(string[] row, int column) => column < row.Length ? TextDialect.Unquote(row[column]) : "";

    private static bool IsNumber(string field) => Number().IsMatch(TextDialect.Unquote(field));

    private static bool NamesRemarks(string field) => RemarkHeading().IsMatch(TextDialect.Unquote(field));

    private TextLine[]? Remove()
    {
        if (numeric.Length == 0 || firstRow < 0 || (long)rows.Length * width > 2L * Limits.SliceValues)
            return null;

        // Words among the readings mark a faulty cell, and to drop that column would shift the detector.
        IEnumerable<int> columns = Enumerable.Range(0, width);
        HashSet<int> remarks =
        [
            .. columns.TakeWhile(IsOutsideReadings).Concat(columns.Reverse().TakeWhile(IsOutsideReadings)).Where(HoldsWords),
            .. HeadedAsRemarks(),
        ];
        if (remarks.Count == 0 || FirstRowMayBeHeadings(remarks))
            return null;

        TextLine Without(int row) =>
            lines[row] with { Text = string.Join(separator, rows[row].Where((_, column) => !remarks.Contains(column))) };

        // Headings that are now all numbers would pass for a row.
        bool IsKept(TextLine line, int row) => row >= firstRow || !line.IsNumeric || !rows[row].Any(NamesRemarks);
        return [.. Enumerable.Range(0, rows.Length).Select(Without).Where(IsKept)];
    }

    private IEnumerable<string> Headings(int column) => rows.Take(firstRow).Select(row => Cell(row, column));

    private IEnumerable<string> Cells(int column) => rows.Skip(firstRow).Select(row => Cell(row, column));

    private bool HoldsWords(int column) =>
        Cells(column).Any(cell => cell != "") && !Cells(column).Any(IsNumber) && !Headings(column).Any(AngleHeading.NamesAngles);

    /// <summary>Above the row numbers, pandas and R leave the heading empty.</summary>
    private bool IsOutsideReadings(int column) =>
        !Cells(column).Any(IsNumber)
        || Headings(column).Any(NumberTable.NamesRows)
        || (column == 0 && Headings(column).LastOrDefault() == "");

    /// <summary>Here a remark may be a number now and then. In the last column it may have separators in it too.</summary>
    private IEnumerable<int> HeadedAsRemarks() => Enumerable.Range(0, width).Except(numeric)
        .Where(column => Headings(column).Any(NamesRemarks))
        .SelectMany(column => Enumerable.Range(column, column > numeric[^1] ? width - column : 1));

    /// <summary>Whether the only words are in the first row, and no heading above says that they are remarks.</summary>
    private bool FirstRowMayBeHeadings(HashSet<int> remarks)
    {
        if (remarks.Any(column => Cells(column).Skip(1).Any(cell => cell != "") || Headings(column).LastOrDefault("") != ""))
            return false;

        bool countsColumns = numeric.Index().All(column => Cell(rows[firstRow], column.Item) == $"{column.Index}");
        if (numeric.Length < LeastNumbersInRow || countsColumns)
            return true;

        throw new UnusableFileException(
            $"Line {lines[firstRow].Number} could be headings, or a row with a remark.",
            "Start the line with # if it is not a row, or else delete the remark.");
    }

    // Whatever was meant as a number counts, so that it is reported: one with a unit, a gap's stand-in, a spreadsheet's error.
    [GeneratedRegex("""
        ^(?: [-+\u2212]? (?:[0-9]+(?:[.,][0-9]+|\.)? | [.,][0-9]+) (?:[eD][-+]?[0-9]+)?
             (?:°|%|deg\w*|rad\w*|[a-z]{1,2})? (?:[\s;|].*)?
           | [-+]?(?:nan|inf|infinity|na|n/a|null|none) | \#\S+ | deg(?:rees?)? | rad(?:ians?)? )$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Number();

    [GeneratedRegex(
        "^(remark|comment|note|description|label|status|name|file( ?name)?|bemerkung(en)?|kommentar)s?$",
        RegexOptions.IgnoreCase)]
    private static partial Regex RemarkHeading();
}
