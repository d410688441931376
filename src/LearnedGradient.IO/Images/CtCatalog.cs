namespace LearnedGradient.IO;

/// <summary>Finds the CT slices in files from their headers.</summary>
internal static class CtCatalog
{
    /// <summary>Lists the slices of a file, or of a folder and all below it, by subject, series and position.</summary>
    /// <param name="fileOrFolder">Where to look.</param>
    /// <param name="warn">Told once for each cause that made CT files in a folder unusable.</param>
    /// <exception cref="InvalidInputException">There is no usable slice.</exception>
    public static IReadOnlyList<CtSlice> Scan(string fileOrFolder, Action<string> warn)
    {
        if (Directory.Exists(fileOrFolder) && VolumeIn(fileOrFolder) is null)
            return InOrder(ScanFolder(fileOrFolder, warn));
        if (Path.Exists(fileOrFolder))
            return InOrder(ScanFile(fileOrFolder, Path.GetFileName(Path.TrimEndingDirectorySeparator(fileOrFolder))));
        throw new InvalidInputException(fileOrFolder, "There is no such file or folder.", "Check the path.");
    }

    private static List<CatalogEntry> ScanFolder(string folder, Action<string> warn)
    {
        var entries = new List<CatalogEntry>();
        var skipped = new SkippedFiles();
        IEnumerable<string> paths = FolderWalk.Files(folder, skipped, isOneFile: inner => VolumeIn(inner) is not null);
        foreach (string path in paths.Where(path => !IsMacResourceFork(path)))
        {
            try
            {
                entries.AddRange(ScanFile(path, Path.GetRelativePath(folder, path).Replace(Path.DirectorySeparatorChar, '/')));
            }
            catch (InvalidInputException error)
            {
                skipped.Add(path, error);
            }
        }

        if (!entries.TrueForAll(entry => entry.IsForViewing) || skipped.Warnings.Any())
            entries.RemoveAll(entry => entry.IsForViewing);
        if (entries.Count == 0)
            throw skipped.NothingUsable(folder);
        foreach (string warning in skipped.Warnings)
            warn(warning);

        HashSet<string?> series = [.. entries.Where(entry => entry.Slice.Values == ValueUnit.Hounsfield).Select(FolderOf)];
        if (entries.Find(IsPreview) is { } preview)
        {
            warn($"Skipped the pictures like {preview.Slice.Path} that lie beside DICOM. To use them, move them to a folder.");
            entries.RemoveAll(IsPreview);
        }

        // Reformats repeat the axial slices in planes that no scanner measures. Given alone, they are what the user wants.
        int reformats = entries.Count(entry => entry.IsReformat);
        if (reformats > 0 && reformats < entries.Count)
        {
            string example = entries.First(entry => entry.IsReformat).Slice.Path;
            warn($"Skipped {reformats} coronal or sagittal reformats like {example}. To use them, give their folder alone.");
            entries.RemoveAll(entry => entry.IsReformat);
        }
        return entries;

        bool IsPreview(CatalogEntry entry) => entry.MayBePreview && series.Contains(FolderOf(entry));

        static string? FolderOf(CatalogEntry entry) => Path.GetDirectoryName(entry.Slice.Path);
    }

    private static List<CatalogEntry> ScanFile(string path, string name) => UnusableFileException.Guard(path, () =>
    {
        if (Directory.Exists(path) && VolumeIn(path) is { } store)
            return ArrayImages.List(store, path, name);

        IEnumerable<IImageFormat> formats = FileFormats.Of<IImageFormat>();
        Relevance byName = formats.Any(format => path.EndsIn(format.Endings)) ? Relevance.Ct : Relevance.Stray;

        // Pipes and devices have no length either, and opening one could wait for ever.
        if (FolderWalk.RealPath(path) is not { } real || new FileInfo(real) is not { Exists: true, Length: > 0 })
            throw new UnusableFileException("The file is empty, or a broken link.", "Copy it again.", byName);

        return formats.Select(format => format.ListImages(path, name)).FirstOrDefault(entries => entries is not null)
            ?? throw UnreadFormats.OfImage(path) ?? new UnusableFileException(
                "This is not a DICOM file.", $"Give DICOM, or a file named {FileFormats.VolumeEndings}.", byName);
    });

    private static IVolumeFormat? VolumeIn(string folder) => FileFormats.OfFolder(folder) as IVolumeFormat;

    /// <summary>macOS leaves <c>._name.dcm</c> beside <c>name.dcm</c> in archives and on foreign disks.</summary>
    private static bool IsMacResourceFork(string path) => Path.GetFileName(path).StartsWith("._", StringComparison.Ordinal);

    /// <remarks>Some anonymisers give every file the same UID, so a duplicate has to match in its place as well.</remarks>
    private static List<CtSlice> InOrder(List<CatalogEntry> entries) =>
    [
        .. entries
            .DistinctBy(entry => (entry.Slice.Subject, entry.Series, entry.Instance, entry.Frame, entry.Position, entry.Number))
            .OrderBy(entry => entry.Slice.Subject, StringComparer.Ordinal)
            .ThenBy(entry => entry.Series, StringComparer.Ordinal)
            .ThenBy(entry => (entry.Position, entry.Number))
            .ThenBy(entry => entry.Instance, StringComparer.Ordinal)
            .ThenBy(entry => entry.Frame)
            .Select(entry => entry.Slice),
    ];
}
