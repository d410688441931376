namespace LearnedGradient.IO;

/// <summary>Numbers as messages give them.</summary>
internal static class Wording
{
    public static string Count(long number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";

    /// <summary>Ascending numbers as runs, such as "0 to 14, 20 and 488 to 502".</summary>
    public static string Runs(int[] numbers)
    {
        const int MostRuns = 12;
        string[] runs = [.. numbers.Index().GroupBy(number => number.Item - number.Index, number => number.Item)
            .Select(run => run.Count() == 1 ? $"{run.First()}" : $"{run.First()} to {run.Last()}")];
        return runs.Length == 1 ? runs[0]
            : $"{string.Join(", ", runs[..^1].Take(MostRuns))}{(runs.Length > MostRuns + 1 ? ", ..." : "")} and {runs[^1]}";
    }

    public static string Bytes(double bytes) => bytes < 1e9 ? $"{bytes / 1e6:F0} MB" : $"{bytes / 1e9:F1} GB";

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds < 100 ? $"{time.TotalSeconds:G3} s"
        : time.TotalMinutes < 100 ? $"{time.TotalMinutes:F1} min"
        : $"{time.TotalHours:F1} h";
}
