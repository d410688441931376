namespace LearnedGradient.IO;

/// <summary>Keeps a job from writing over what it reads, or over its own results.</summary>
internal static class OutputGuard
{
    // Results that may be written again inside an input folder, since no folder is read for such files.
    private static readonly string[] ReportEndings = [".csv", ".html", ".json"];

    public static bool AreOneFile(string path, string? other) => other is not null && Real(other) == Real(path);

    /// <summary>Refuses to write over an input file, or over a file in an input folder.</summary>
    public static void RequireApart(string? output, params IEnumerable<string?> inputs)
    {
        if (output is null)
            return;
        if (inputs.Any(input => AreOneFile(output, input)))
        {
            throw new InvalidInputException(
                output, "This is also an input, and would be overwritten.", "Give the output another name.");
        }

        bool mayBeRead = File.Exists(output) && !ReportEndings.Contains(Path.GetExtension(output));
        if (mayBeRead && inputs.FirstOrDefault(input => Directory.Exists(input) && IsWithin(output, input)) is { } folder)
        {
            throw new InvalidInputException(
                output,
                $"This file is in the input folder {folder}, and would be overwritten.",
                "Write the output elsewhere, or delete the file first.");
        }
    }

    public static void RequireDistinct(string? output, string? other)
    {
        if (output is not null && AreOneFile(output, other))
            throw new InvalidInputException(output, "Two outputs have this name.", "Give one of them another.");
    }

    private static bool IsWithin(string path, string folder) =>
        Real(path).StartsWith(Real(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal);

    private static string Real(string path) =>
        FolderWalk.RealPath(Path.TrimEndingDirectorySeparator(path)) ?? Path.GetFullPath(path);
}
