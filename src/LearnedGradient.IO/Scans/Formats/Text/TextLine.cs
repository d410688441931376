using System.Buffers;

namespace LearnedGradient.IO;

/// <summary>A line of a text file that is neither blank nor a comment, with its number as an editor shows it.</summary>
internal readonly record struct TextLine(int Number, string Text)
{
    private const int MostCharacters = 1 << 21, MostLines = 1 << 17, MostQuoted = 40;
    private const string Padding = " \t\u00A0,;|\"'";

    private static readonly SearchValues<char> NumberCharacters = SearchValues.Create(Padding + "0123456789.+-\u2212eED°");

    /// <summary>Whether it has digits and no words.</summary>
    public bool IsNumeric => !Text.AsSpan().ContainsAnyExcept(NumberCharacters) && Text.AsSpan().ContainsAnyInRange('0', '9');

    public static TextLine[] Split(string text)
    {
        List<TextLine> lines = [];
        int number = 0;
        foreach (ReadOnlySpan<char> whole in text.AsSpan().EnumerateLines())
        {
            number++;
            if (whole.Length > MostCharacters || lines.Count == MostLines)
                throw new UnusableFileException($"Line {number}: the table is too wide or too long.", "Write a row for each view.");

            // Brackets come with a list that was printed by Python or MATLAB; the rest is what editors leave unseen.
            ReadOnlySpan<char> line = whole.Trim(" \uFEFF\u200B\x1A");
            int comment = line.IndexOf(" #");
            line = comment < 0 ? line : line[..comment];
            line = line.StartsWith('[') || !line.Contains('[') ? line.Trim("[]") : line;
            if (line.TrimStart(Padding) is not ([] or ['#' or '%', ..] or ['/', '/', ..]))
                lines.Add(new TextLine(number, line.ToString()));
        }

        return [.. lines];
    }

    /// <summary>A piece of the file, fit to stand in a message.</summary>
    public static string Quote(string text) =>
        $"\"{string.Concat(text.Take(MostQuoted).Select(c => char.IsControl(c) ? ' ' : c))}{(text.Length > MostQuoted ? "..." : "")}\"";
}
