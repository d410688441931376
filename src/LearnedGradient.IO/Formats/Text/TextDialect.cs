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
        IEnumerable<(TextLine Line, string Cell)> CellsWith(char mark) => lines
            .Where(line => line.Text.Contains(mark))
            .SelectMany(line => dialect.Split(line.Text).Where(cell => cell.Contains(mark)).Select(cell => (line, cell)));

        bool hasComma = CellsWith(',').Any();
        if (hasComma && CellsWith('.').Any())
            throw Ambiguous(CellsWith(',').First(), "has a comma, but the file has points too");

        // Semicolons come from countries where a point groups thousands.
        var marked = CellsWith(hasComma ? ',' : '.');
        if ((hasComma || separator == ';') && marked.Any() && marked.All(found => Thousands().IsMatch(found.Cell)))
            throw Ambiguous(marked.First(), "could have decimals or thousands");

        return dialect with { HasDecimalComma = hasComma };
    }

    /// <summary>The cells of a line, without quotes, and without the empty ones that spreadsheets leave at either end.</summary>
    public string[] Split(string line)
    {
        List<string> cells = [];
        bool isQuoted = false;
        for (int start = 0, end = 0; end <= line.Length; end++)
        {
            isQuoted ^= end < line.Length && line[end] == '"';
            if (end < line.Length && (isQuoted || !(Separator == ' ' ? char.IsWhiteSpace(line[end]) : line[end] == Separator)))
                continue;

            string cell = line.AsSpan(start..end).Trim().Trim("\"'").Trim().ToString();
            if (cell.Length > 0 || (cells.Count > 0 && Separator != ' '))
                cells.Add(cell);
            start = end + 1;
        }

        return [.. cells.Take(cells.FindLastIndex(cell => cell.Length > 0) + 1)];
    }

    /// <summary>The finite number in a cell, or null. It may have a typeset minus, a degree sign or Fortran's D.</summary>
    public double? Parse(string cell)
    {
        string plain = (HasDecimalComma ? cell.Replace(',', '.') : cell).Replace('\u2212', '-').Replace('D', 'E').TrimEnd('°');
        bool isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    private static UnusableFileException Ambiguous((TextLine Line, string Cell) found, string fault) => new(
        $"Line {found.Line.Number}: {TextLine.Quote(found.Cell)} {fault}.",
        "Save the numbers with a decimal point, commas between them and no thousands separator.");

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"[0-9°]\s+[-+\u2212]?[0-9]")]
    private static partial Regex SpaceBetweenNumbers();

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2}([.,][0-9]{3})+$")]
    private static partial Regex Thousands();
}
