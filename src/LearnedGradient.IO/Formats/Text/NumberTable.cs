using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>The numbers of a text file, and the last line of headings above them. Rows may differ in length.</summary>
internal sealed partial record NumberTable(string[] Headings, IReadOnlyList<(int Line, double[] Values)> Rows)
{
    /// <summary>The whole line above the first row, be it headings or a comment.</summary>
    public string Caption { get; init; } = "";

    /// <summary>Parses the lines.</summary>
    /// <param name="lines">The titles, headings and rows.</param>
    /// <param name="isOneColumn">Whether a comma is known not to separate cells.</param>
    /// <param name="areAngles">Whether only angles are wanted from it, in which 3.000 is three.</param>
    public static NumberTable Parse(TextLine[] lines, bool isOneColumn = false, bool areAngles = false)
    {
        TextLine[] numeric = Array.FindAll(lines, line => line.IsNumeric);
        if (lines.Length == 0 || (numeric.Length == 0 && !lines.Any(line => line.Text.Any(char.IsAsciiDigit))))
            throw new UnusableFileException("The text holds no numbers.", "Check that it is the right file.");

        TextDialect dialect = TextDialect.Of(numeric.Length > 0 ? numeric : lines[^1..], isOneColumn);
        int width = dialect.Split((numeric.Length > 0 ? numeric[0] : lines[^1]).Text).Length;
        int first = lines[..^1].TakeWhile(line => !line.IsNumeric && !IsFaultyRow(dialect.Split(line.Text), width)).Count();

        // Under the heading of the angles, whatever has a digit in it was meant as one.
        if (first >= 2 && width == 1 && AngleHeading.NamesAngles(lines[first - 2].Text)
            && lines[first - 1].Text.Any(char.IsDigit))
            first--;

        string caption = first == 0 ? lines[0].CommentAbove
            : first == 1 ? lines[0].Text
            : WithUnit(lines[first - 2].Text, lines[first - 1].Text, dialect);
        string[] headings = first == 0 ? [] : HeadingsOf(caption, dialect);
        if (!areAngles)
        {
            // pandas and R write no heading above their row numbers.
            dialect.RequireNoThousands(numeric, AngleHeading.Find(headings) + (headings.Length == width - 1 ? 1 : 0));
        }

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

        return new NumberTable(headings, rows) { Caption = caption };
    }

    public static bool NamesRows(string heading) =>
        AngleHeading.NamesAngles(heading) || AngleHeading.StatesUnit(heading) || IndexHeading().IsMatch(heading);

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

    /// <summary>The lower of two lines, unless it is a row of units or dashes. Then the upper, with the angles' unit.</summary>
    private static string WithUnit(string upper, string lower, TextDialect dialect)
    {
        string[] names = dialect.Fields(upper), units = dialect.Fields(lower);
        if (AngleHeading.Find(names) is not { } column || !units.All(unit => UnitLike().IsMatch(TextDialect.Unquote(unit))))
            return lower;

        names[column] = $"{TextDialect.Unquote(names[column])}({TextDialect.Unquote(units.ElementAtOrDefault(column) ?? "")})";
        return string.Join(dialect.Separator, names);
    }

    /// <summary>Between spaces, "angle (rad)" is still one heading.</summary>
    private static string[] HeadingsOf(string line, TextDialect dialect) =>
        dialect.Split(dialect.Separator == ' ' ? SpaceBeforeBracket().Replace(line, "") : line);

    /// <summary>A first row with a slip in it must be reported, not dropped as if it were a title.</summary>
    private static bool IsFaultyRow(string[] cells, int width) =>
        cells.Length == width && !NamesRows(cells[0]) && 2 * cells.Count(StartOfNumber().IsMatch) >= width;

    private static UnusableFileException NotANumber(TextLine line, int column, string cell) => new(
        $"Line {line.Number}, value {column + 1}: "
            + (cell.Length == 0 ? "it is missing." : $"{TextLine.Quote(cell)} is not a finite number."),
        "Correct it, or delete the line if it is not a row of the table.");

    [GeneratedRegex(@"^([-+\u2212]?[.,]?\d|[-+]?(nan|inf|infinity|na|n/a)$|#)", RegexOptions.IgnoreCase)]
    private static partial Regex StartOfNumber();

    // A word or sign in brackets, or one of the few that stand bare.
    [GeneratedRegex(
        @"^([(\[].*|\w+\]|\W*|m?rad(ians?)?|deg(rees?)?|counts?|a\.?u\.?|units?|[mµ]?[ms])$", RegexOptions.IgnoreCase)]
    private static partial Regex UnitLike();

    [GeneratedRegex(@"\s+(?=[(\[])")]
    private static partial Regex SpaceBeforeBracket();

    [GeneratedRegex("^(view|index|row|projection|frame)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex IndexHeading();
}
