using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>The numbers of a text file, and the last line of headings above them. Rows may differ in length.</summary>
internal sealed partial record NumberTable(string[] Headings, IReadOnlyList<(int Line, double[] Values)> Rows)
{
    /// <summary>Parses the lines. <paramref name="isOneColumn"/> says that a comma is known not to separate cells.</summary>
    public static NumberTable Parse(TextLine[] lines, bool isOneColumn = false)
    {
        TextLine[] numeric = Array.FindAll(lines, line => line.IsNumeric);
        if (lines.Length == 0 || (numeric.Length == 0 && !lines.Any(line => line.Text.Any(char.IsAsciiDigit))))
            throw new UnusableFileException("The text holds no numbers.", "Check that it is the right file.");

        TextDialect dialect = TextDialect.Of(numeric.Length > 0 ? numeric : lines[^1..], isOneColumn);
        int width = dialect.Split((numeric.Length > 0 ? numeric[0] : lines[^1]).Text).Length;
        int first = lines[..^1].TakeWhile(line => !line.IsNumeric && !IsFaultyRow(dialect.Split(line.Text), width)).Count();

        // Under the heading of the angles, whatever has a digit in it was meant as one.
        if (first >= 2 && width == 1 && NamesAngles(lines[first - 2].Text) && lines[first - 1].Text.Any(char.IsDigit))
            first--;

        List<(int, double[])> rows = [];
        long count = 0;
        foreach (TextLine line in lines[first..])
        {
            string[] cells = dialect.Split(line.Text);
            if ((count += cells.Length) > Limits.SliceValues)
                throw new UnusableFileException($"The table has more than {Limits.SliceValues} values.", "Crop or bin it.");

            double[] values = [.. cells.Select((cell, column) => dialect.Parse(cell) ?? throw NotANumber(line, column, cell))];
            rows.Add((line.Number, values));
        }

        return new NumberTable(first == 0 ? [] : dialect.Split(lines[first - 1].Text), rows);
    }

    public static bool NamesAngles(string heading) => AngleHeading().IsMatch(heading);

    public static bool NamesRows(string heading) => NamesAngles(heading) || IndexHeading().IsMatch(heading);

    /// <summary>Whether these are 0, 1, 2 ... or 1, 2, 3 ..., as row and column numbers are.</summary>
    public static bool CountUp(double[] values) => values is [0 or 1, ..] && RiseByOne(values);

    public static bool RiseByOne(double[] values) => values.Index().All(value => value.Item == values[0] + value.Index);

    public double[] Column(int index) => [.. Rows.Select(row => row.Values[index])];

    public void RequireEqualRows()
    {
        (int firstLine, double[] first) = Rows[0];
        if (Rows.FirstOrDefault(row => row.Values.Length != first.Length) is (var line, { } odd))
        {
            throw new UnusableFileException(
                $"Line {line} has {odd.Length} values, but line {firstLine} has {first.Length}.",
                "Give every row the same number of values, and start any other line with #.");
        }
    }

    /// <summary>A first row with a slip in it must be reported, not dropped as if it were a title.</summary>
    private static bool IsFaultyRow(string[] cells, int width) =>
        cells.Length == width && !NamesRows(cells[0]) && 2 * cells.Count(StartOfNumber().IsMatch) >= width;

    private static UnusableFileException NotANumber(TextLine line, int column, string cell) => new(
        $"Line {line.Number}, value {column + 1}: "
            + (cell.Length == 0 ? "it is missing." : $"{TextLine.Quote(cell)} is not a finite number."),
        "Correct it, or delete the line if it is not a row of the table.");

    [GeneratedRegex(@"^([-+\u2212]?[.,]?\d|[-+]?(nan|inf|infinity|na|n/a)$|#)", RegexOptions.IgnoreCase)]
    private static partial Regex StartOfNumber();

    [GeneratedRegex(@"angle|theta|winkel|θ|^deg(rees?)?$|^rad(ians?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex AngleHeading();

    [GeneratedRegex("^(view|index|row|projection|frame)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexHeading();
}
