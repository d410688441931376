namespace LearnedGradient.IO;

/// <summary>Lists the files under a folder in a fixed order, each once, however symbolic links lead to them.</summary>
internal static class FolderWalk
{
    /// <summary>As on Linux: a path that takes more links than this is a loop.</summary>
    private const int MostLinks = 40;

    /// <summary>A folder that <paramref name="isOneFile"/> is listed itself, and not entered.</summary>
    public static IEnumerable<string> Files(string root, SkippedFiles skipped, Func<string, bool> isOneFile)
    {
        // A link to a folder above the root would pull in its siblings, such as the test set beside a training set.
        var seen = new HashSet<string>();
        for (string? above = RealPath(root); above is not null; above = Path.GetDirectoryName(above))
            seen.Add(above);

        var folders = new Queue<string>([root]);
        while (folders.TryDequeue(out string? folder))
        {
            foreach (string entry in Entries(folder, skipped))
            {
                if (RealPath(entry) is not { } real || !seen.Add(real))
                    continue;
                if (Directory.Exists(real) && !isOneFile(entry))
                    folders.Enqueue(entry);
                else
                    yield return entry;
            }
        }
    }

    /// <summary>The absolute path with every link in it followed, or null if they form a loop or cannot be read.</summary>
    public static string? RealPath(string path)
    {
        int links = 0;
        return Resolve(Path.GetFullPath(path));

        string? Resolve(string absolute)
        {
            if (Path.GetDirectoryName(absolute) is not { } parent)
                return absolute;
            if (Resolve(parent) is not { } realParent)
                return null;

            string joined = Path.GetFullPath(Path.Combine(realParent, Path.GetFileName(absolute)));
            try
            {
                if (new FileInfo(joined).LinkTarget is not { } target)
                    return joined;
                return ++links > MostLinks ? null : Resolve(Path.Combine(realParent, target));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                return null;
            }
        }
    }

    private static IEnumerable<string> Entries(string folder, SkippedFiles skipped)
    {
        try
        {
            return UnusableFileException.Guard(folder, () => Directory.GetFileSystemEntries(folder))
                .Order(StringComparer.Ordinal);
        }
        catch (InvalidInputException error)
        {
            skipped.Add(folder, error);
            return [];
        }
    }
}
