using System.Buffers;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>A line of a text file that is neither blank nor a comment, with its number as an editor shows it.</summary>
internal readonly partial record struct TextLine(int Number, string Text)
{
    private const int MostCharacters = 1 << 21, MostLines = 1 << 17, MostQuoted = 40;
    private const string Unseen = " \uFEFF\u200B\x1A";
    private const string Padding = " \t\u00A0,;|\"'";

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create(Padding + "0123456789.+-\u2212eED°");

    /// <summary>Whether it has digits and no words.</summary>
    public bool IsNumeric => !Text.AsSpan().ContainsAnyExcept(NumberCharacters) && Text.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>The comment just above it, where NumPy puts the headings.</summary>
    public string CommentAbove { get; init; } = "";

    public static TextLine[] Split(string text)
    {
        List<TextLine> lines = [];
        string lastComment = "";
        int number = 0;
        foreach (ReadOnlySpan<char> whole in text.AsSpan().EnumerateLines())
        {
            number++;
            if (whole.Length > MostCharacters || lines.Count == MostLines)
                throw new UnusableFileException($"Line {number}: the table is too wide or long.", "Write a row per view.");

            ReadOnlySpan<char> line = whole.Trim(Unseen);
            if (line.IndexOf(" #") is >= 0 and var comment && line[..comment].ContainsAnyInRange('0', '9'))
                line = line[..comment];

            // Brackets come with an array that was printed by Python or MATLAB.
            if (line.StartsWith('[') || !line.Contains('['))
                line = line.TrimStart("[ ").TrimEnd("], ");
            if (line.TrimStart(Padding) is not [_, ..] content)
                continue;

            bool isComment = Comment().IsMatch(content);
            if (!isComment)
                lines.Add(new TextLine(number, line.ToString()) { CommentAbove = lastComment });
            lastComment = isComment ? whole.ToString() : "";
        }

        return [.. lines];
    }

    /// <summary>A piece of the file, fit to stand in a message.</summary>
    public static string Quote(string text)
    {
        string shown = string.Concat(text.Take(MostQuoted).Select(character => char.IsControl(character) ? ' ' : character));
        return text.Length > MostQuoted ? $"\"{shown}...\"" : $"\"{shown}\"";
    }

    // A spreadsheet's errors, such as #DIV/0! and #N/A, stand for values.
    [GeneratedRegex("^(%|//|#(?![A-Z/0]+[!?]|N/A|NV|##+[,;\t]))")]
    private static partial Regex Comment();
}
