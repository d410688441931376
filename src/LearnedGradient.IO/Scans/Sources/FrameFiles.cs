namespace LearnedGradient.IO;

/// <summary>The files that an option for flats or darks names: a line for each, whose last part may have * and ? in it.</summary>
internal static class FrameFiles
{
    /// <summary>A pattern that matches nothing stands for itself.</summary>
    public static string[] Of(string? option) =>
        [.. (option?.Split('\n', StringSplitOptions.RemoveEmptyEntries) ?? []).SelectMany(Matches).DistinctBy(Path.GetFullPath)];

    /// <summary>Opens one of them. Beside a scan without a header, a file with the same ending has none either.</summary>
    /// <exception cref="InvalidInputException">It cannot be read, or is a pattern that matches nothing.</exception>
    public static StoredScan Open(string path, string scanPath, ScanOptions options, StackShape scan)
    {
        if (IsPattern(path))
            throw new InvalidInputException(path, "No file matches this pattern.", "Check the path.");
        if (options.Dtype is not { } type || !File.Exists(path) || Path.GetExtension(path) != Path.GetExtension(scanPath))
            return OpenRow(path) ?? ScanFile.Open(path);

        NumericArray frames = RawFile.OpenFrames(path, scan.Slices, scan.Columns, type, framesFirst: options.Projections);
        var reader = new SliceReader(frames, options.Projections ? AxisOrder.Projections : AxisOrder.AsStored);
        return new StoredScan("Bare values", reader, new ScanMetadata());
    }

    private static bool IsPattern(string path) => Path.GetFileName(path).AsSpan().ContainsAny('*', '?') && !Path.Exists(path);

    private static string[] Matches(string path)
    {
        string folder = Path.GetDirectoryName(path) is [_, ..] parent ? parent : ".";
        return IsPattern(path) && Directory.Exists(folder)
            && Directory.GetFiles(folder, Path.GetFileName(path), new EnumerationOptions()) is [_, ..] found
                ? [.. found.Order(StringComparer.Ordinal)]
                : [path];
    }

    /// <summary>The frame of a single sinogram is often saved as a 1-D array.</summary>
    private static StoredScan? OpenRow(string path) => UnusableFileException.Guard(path, () =>
    {
        using NumericArray? array =
            File.Exists(path) && FileFormats.Detect(path) is NpyFormat ? Npy.OpenArray(path) : null;
        if (array is not { Shape: [> 0 and <= Limits.DetectorCells] })
            return null;

        float[] row = Array.ConvertAll(array.ReadList(), value => (float)value);
        var frame = new PagedArray(path, new StackShape(1, 1, row.Length, IsStack: false), "float32", _ => row);
        return new StoredScan("NumPy .npy", new SliceReader(frame, AxisOrder.AsStored), new ScanMetadata());
    });
}
