namespace LearnedGradient.IO;

/// <summary>Finds files by the names that a scanner's Windows knew them by.</summary>
internal static class ScannerFolder
{
    public static string Of(string file) => Path.GetDirectoryName(Path.GetFullPath(file))!;

    /// <summary>Less the hidden ones, such as the ._ companions that macOS leaves on other systems' disks.</summary>
    public static IEnumerable<string> Files(string folder) =>
        Directory.GetFiles(folder).Where(path => !Path.GetFileName(path).StartsWith('.')).Order(StringComparer.Ordinal);

    /// <summary>The first of some names that a file of the folder has, in any case.</summary>
    public static string? Find(string folder, params IEnumerable<string> names)
    {
        string[] files = [.. Files(folder)];
        return names.SelectMany(name => files.Where(file => IsCalled(file, name))).FirstOrDefault();
    }

    /// <summary>
    /// The folders below <paramref name="root"/> that a Windows path may mean. Its start is lost when a scan is copied off the
    /// scanner, so ever shorter ends of it are tried.
    /// </summary>
    public static IEnumerable<string> Below(string root, string? windowsPath)
    {
        string[] steps = Steps(windowsPath);
        return Enumerable.Range(0, steps.Length).Select(first => steps[first..].Aggregate((string?)root, Enter)).OfType<string>();

        static string? Enter(string? folder, string name) =>
            folder is null ? null
            : name == ".." ? Path.GetDirectoryName(folder)
            : Directory.GetDirectories(folder).Order(StringComparer.Ordinal).FirstOrDefault(inner => IsCalled(inner, name));
    }

    public static string? LastName(string? windowsPath) => Steps(windowsPath).LastOrDefault();

    private static string[] Steps(string? windowsPath) =>
        windowsPath?.Split(['\\', '/'], StringSplitOptions.RemoveEmptyEntries) ?? [];

    private static bool IsCalled(string path, string name) =>
        Path.GetFileName(path).Equals(name, StringComparison.OrdinalIgnoreCase);
}
