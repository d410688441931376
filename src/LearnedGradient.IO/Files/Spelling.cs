namespace LearnedGradient.IO;

/// <summary>Guesses what a mistyped word was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The known word that takes the fewest edits to reach, ignoring case. One that contains the word wins.</summary>
    public static string Nearest(string word, IEnumerable<string> known) =>
        known.MinBy(candidate => (!candidate.Contains(word, StringComparison.OrdinalIgnoreCase), Edits(word, candidate)))!;

    /// <summary>The Levenshtein distance, keeping one row of its table.</summary>
    private static int Edits(string from, string to)
    {
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0]++;
            for (int i = 1; i < row.Length; i++)
            {
                int replaced = diagonal + (char.ToUpperInvariant(letter) == char.ToUpperInvariant(to[i - 1]) ? 0 : 1);
                diagonal = row[i];
                row[i] = Math.Min(replaced, Math.Min(row[i], row[i - 1]) + 1);
            }
        }

        return row[^1];
    }
}
