using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>Tells settings, logs and prose from a table with a slip in it, whose user should mend a line.</summary>
internal static partial class OtherText
{
    /// <summary>Reads lines as a table. If that fails and they are none, the error says so.</summary>
    public static T Guard<T>(TextLine[] lines, string remedy, Func<T> read)
    {
        bool areSettings = 2 * lines.Count(line => Setting().IsMatch(line.Text)) > lines.Length
            && !(lines is [.., { IsNumeric: true }, { IsNumeric: true }]);
        try
        {
            return areSettings ? throw Refusal(lines, "a list of settings", remedy) : read();
        }
        catch (UnusableFileException) when (!areSettings && HasWordsAndDigits(lines) && !LooksLikeTable(lines))
        {
            throw Refusal(lines, "a log or the like", remedy);
        }
    }

    private static bool HasWordsAndDigits(TextLine[] lines) =>
        lines.Any(line => line.Text.Any(char.IsAsciiDigit)) && !lines.All(line => line.IsNumeric);

    /// <summary>Whether most lines, from the first row on, are rows of mostly numbers; or have a column of them.</summary>
    private static bool LooksLikeTable(TextLine[] lines)
    {
        bool[] body = [.. lines.Select(IsRow).SkipWhile(isRow => !isRow)];
        return (body.Length > 0 && 2 * body.Count(isRow => isRow) >= body.Length && (body.Length > 1 || lines.Length <= 3))
            || lines.Take(3).Any(line => Cells(line).Any(AngleHeading.NamesAngles) && !Setting().IsMatch(line.Text));
    }

    private static bool IsRow(TextLine line) => Cells(line) is var cells && 2 * cells.Count(Number().IsMatch) > cells.Length;

    private static string[] Cells(TextLine line) =>
        line.Text.Split([' ', '\t', ',', ';', '|', '"'], StringSplitOptions.RemoveEmptyEntries);

    private static UnusableFileException Refusal(TextLine[] lines, string kind, string remedy) =>
        new($"The text is not a table of numbers, but {kind}. It starts with {TextLine.Quote(lines[0].Text)}.", remedy);

    // A name, and then one value at most. A heading such as "angle: 0 1 2" starts a row.
    [GeneratedRegex(@"^\s*""?[\p{L}_][^=:,;\t]{0,80}(=|:\s)\s*(?!([-+.\deE]+[\s,;]+){2}[-+.\d])")]
    private static partial Regex Setting();

    [GeneratedRegex(@"^[-+\u2212]?\.?\d[\d.]*([eED][-+]?\d+)?(°|\p{L}{1,3})?$")]
    private static partial Regex Number();
}
