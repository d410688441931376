using System.Globalization;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>How a text file separates its numbers and marks their decimals.</summary>
/// <param name="Separator">The character between cells; a space stands for any run of white space.</param>
/// <param name="HasDecimalComma">Whether a half is written 0,5.</param>
internal readonly partial record struct TextDialect(char Separator, bool HasDecimalComma)
{
    /// <summary>Works the dialect out from the lines that hold numbers alone.</summary>
    /// <param name="lines">Those lines.</param>
    /// <param name="isOneColumn">Whether a comma is known not to separate cells.</param>
    public static TextDialect Of(TextLine[] lines, bool isOneColumn)
    {
        string[] unquoted = [.. lines.Select(line => Quoted().Replace(line.Text, "0"))];
        char separator = ";|".FirstOrDefault(mark => unquoted.Any(line => line.Contains(mark)));
        if (separator == default)
        {
            bool commasSeparate = !isOneColumn
                && unquoted.Any(line => line.Contains(','))
                && !unquoted.Any(SpaceBetweenNumbers().IsMatch);
            separator = commasSeparate ? ',' : unquoted.Any(line => line.Trim().Contains('\t')) ? '\t' : ' ';
        }

        var dialect = new TextDialect(separator, HasDecimalComma: false);
        var commas = dialect.CellsWith(',', lines);
        return commas.Any() && dialect.CellsWith('.', lines).Any()
            ? throw Ambiguous(commas.First(), "has a comma, but the file has points too")
            : dialect with { HasDecimalComma = commas.Any() };
    }

    public static string Unquote(string field) => field.Trim().Trim('"', '\'').Trim();

    /// <summary>Refuses a table in which each mark could group thousands, but for those in a column of angles.</summary>
    public void RequireNoThousands(TextLine[] lines, int? angleColumn)
    {
        // Semicolons come from countries where a point groups thousands.
        var marked = CellsWith(HasDecimalComma ? ',' : '.', lines);
        var doubtful = marked.Where(found => found.Column != angleColumn);
        if ((HasDecimalComma || Separator == ';') && marked.All(found => Thousands().IsMatch(found.Cell)) && doubtful.Any())
            throw Ambiguous(doubtful.First(), "could have decimals or thousands");
    }

    /// <summary>The cells of a line, without quotes, and without the empty ones that spreadsheets leave at either end.</summary>
    public string[] Split(string line)
    {
        List<string> cells = [.. Fields(line).Select(Unquote).SkipWhile(cell => cell.Length == 0)];
        return [.. cells.Take(cells.FindLastIndex(cell => cell.Length > 0) + 1)];
    }

    /// <summary>All that stands between the separators of a line, as it is written.</summary>
    public string[] Fields(string line)
    {
        List<string> fields = [];
        bool isQuoted = false;
        for (int start = 0, end = 0; end <= line.Length; end++)
        {
            isQuoted ^= end < line.Length && line[end] == '"';
            if (end < line.Length && (isQuoted || !(Separator == ' ' ? char.IsWhiteSpace(line[end]) : line[end] == Separator)))
                continue;

            if (Separator != ' ' || !line.AsSpan(start..end).Trim("\"'").IsEmpty)
                fields.Add(line[start..end]);
            start = end + 1;
        }

        return [.. fields];
    }

    /// <summary>The finite number in a cell, or null. It may have a typeset minus, a degree sign or Fortran's D.</summary>
    public double? Parse(string cell)
    {
        string plain = (HasDecimalComma ? cell.Replace(',', '.') : cell).Replace('\u2212', '-').Replace('D', 'E').TrimEnd('°');
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    private IEnumerable<(TextLine Line, int Column, string Cell)> CellsWith(char mark, TextLine[] lines)
    {
        foreach (TextLine line in lines.Where(line => line.Text.Contains(mark)))
        {
            foreach ((int column, string cell) in Split(line.Text).Index().Where(cell => cell.Item.Contains(mark)))
                yield return (line, column, cell);
        }
    }

    private static UnusableFileException Ambiguous((TextLine Line, int Column, string Cell) found, string fault) => new(
        $"Line {found.Line.Number}: {TextLine.Quote(found.Cell)} {fault}.",
        "Save the numbers with a decimal point, commas between them and no thousands separator.");

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"[0-9°]\s+[-+\u2212]?[0-9]")]
    private static partial Regex SpaceBetweenNumbers();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}([.,][0-9]{3})+$")]
    private static partial Regex Thousands();
}
