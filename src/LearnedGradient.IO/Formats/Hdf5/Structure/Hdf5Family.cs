namespace LearnedGradient.IO;

/// <summary>An HDF5 file and those that it refers to, each opened once.</summary>
internal sealed class Hdf5Family : IDisposable
{
    private readonly Dictionary<string, Hdf5Reader> files = [];

    public Hdf5Reader Open(string path)
    {
        string fullPath = Path.GetFullPath(path);
        return files.TryGetValue(fullPath, out Hdf5Reader? known)
            ? known
            : files[fullPath] = Decoding.HandOver(InputFile.Open(path), stream => new Hdf5Reader(path, stream, this));
    }

    /// <summary>Opens the file that <paramref name="referrer"/> calls <paramref name="name"/>.</summary>
    /// <exception cref="UnusableFileException">It is missing or unusable; the message names it.</exception>
    public Hdf5Reader OpenLinked(Hdf5Reader referrer, string name, string prefixVariable)
    {
        string path = name == "." ? referrer.Path : Locate(referrer, name, prefixVariable);
        try
        {
            return Open(path);
        }
        catch (Exception error) when (error is InvalidInputException || UnusableFileException.Explain(error) is not null)
        {
            throw new UnusableFileException($"The file {path} is damaged, unreadable or not HDF5.", "Copy it again.");
        }
    }

    /// <summary>Finds a file by HDF5's rules. <paramref name="prefixVariable"/> may list more folders to look in.</summary>
    public static string Locate(Hdf5Reader referrer, string name, string prefixVariable)
    {
        string own = Path.GetFullPath(referrer.Path), beside = Path.GetDirectoryName(own)!;
        string[] folders =
        [
            .. (Environment.GetEnvironmentVariable(prefixVariable) ?? "")
                .Replace("${ORIGIN}", beside, StringComparison.Ordinal)
                .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
            beside,
            Path.GetDirectoryName(File.ResolveLinkTarget(own, returnFinalTarget: true)?.FullName ?? own)!,
            Environment.CurrentDirectory,
        ];

        // Away from the machine that wrote it, an absolute path is worth only its last parts. A relative one is never
        // shortened, since scan1/frames.h5 and scan2/frames.h5 would become the same file.
        string[] parts = name.Split('/', '\\');
        bool isAbsolute = name is ['/' or '\\', ..] or [_, ':', ..];
        IEnumerable<string> places = isAbsolute
            ? Enumerable.Range(1, parts.Length - 1)
                .SelectMany(skipped => folders.Select(folder => Path.Join([folder, .. parts[skipped..]])))
                .Where(place => place != own)
                .Prepend(name)
            : folders.Select(folder => Path.Join([folder, .. parts]));
        return places.FirstOrDefault(File.Exists) is { } found
            ? Path.GetFullPath(found)
            : throw new UnusableFileException($"The file {name} is missing.", "Put it in place.");
    }

    public void Dispose()
    {
        foreach (Hdf5Reader file in files.Values)
            file.Dispose();
    }
}
