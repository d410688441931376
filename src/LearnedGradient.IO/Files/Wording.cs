namespace LearnedGradient.IO;

/// <summary>Numbers as messages give them.</summary>
internal static class Wording
{
    public static string Count(long number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds < 100 ? $"{time.TotalSeconds:G3} s"
        : time.TotalMinutes < 100 ? $"{time.TotalMinutes:F1} min"
        : $"{time.TotalHours:F1} h";
}
