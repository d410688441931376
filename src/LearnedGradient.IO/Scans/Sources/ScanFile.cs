namespace LearnedGradient.IO;

/// <summary>Opens a scan in any format that can be read. The content decides, whatever the file is called.</summary>
internal static class ScanFile
{
    /// <summary>Opens a file, or a folder of projections. <paramref name="arrayName"/> chooses where there are several.</summary>
    /// <exception cref="InvalidInputException">The scan cannot be read, or it is not clear which array is meant.</exception>
    public static StoredScan Open(string path, string? arrayName = null) => UnusableFileException.Guard(path, () =>
        Directory.Exists(path) ? OpenFolder(path, arrayName) : FileFormats.Detect(path).OpenScan(path, arrayName));

    /// <summary>The same, or a file without a header if the options give its shape or type.</summary>
    public static StoredScan OpenWith(string path, ScanOptions options)
    {
        if ((options.Shape ?? options.Dtype) is null)
            return Open(path, options.ArrayName);

        return UnusableFileException.Guard(path, () =>
        {
            StoredScan.RequireNoChoice(options.ArrayName);
            return Plain("Bare values", RawFile.Open(path, options.Shape, options.Dtype));
        });
    }

    /// <summary>Opens an image, or a volume as <c>[slice, row, column]</c>. The pictures of a folder are its slices.</summary>
    /// <exception cref="InvalidInputException">It cannot be read.</exception>
    public static StoredScan OpenVolume(string path) => UnusableFileException.Guard(path, () =>
    {
        // As scans, NIfTI is refused and MRC is a tilt series.
        if (FileFormats.Of<IVolumeFormat>().FirstOrDefault(format => path.EndsIn(format.Endings)) is { } volumes
            and (NiftiFormat or MrcFormat))
            return Plain("Volume", volumes.OpenArray(path));

        StoredScan stored = Open(path);
        return Directory.Exists(path) && FileFormats.OfFolder(path) is null
            ? Decoding.HandOver(stored, _ => stored with { Sinograms = AsProjections(stored.Sinograms) })
            : stored;
    });

    /// <summary>Presents <c>[view, row, detector]</c> as <c>[slice, view, detector]</c>, and takes over the reader.</summary>
    /// <exception cref="InvalidInputException">The slices would be too large.</exception>
    public static ISliceReader AsProjections(ISliceReader stored)
    {
        // Going back to the array saves reading whole projections for the sake of a few rows.
        if (stored is SliceReader reader)
            return reader.SwapSlicesAndRows();

        float[] page = new float[stored.Shape.SliceLength];
        var pages = new PagedArray("The projections", stored.Shape, "float32", index =>
        {
            stored.ReadUnchecked(index, page);
            return page;
        });
        return new SliceReader(pages, AxisOrder.Projections, stored);
    }

    private static StoredScan Plain(string format, NumericArray array) =>
        new($"{format} {array}", Decoding.HandOver(array, _ => new SliceReader(array, array.Axes)), new ScanMetadata());

    /// <summary>A scanner's file speaks for its folder, unless the user names a sequence of pictures.</summary>
    private static StoredScan OpenFolder(string folder, string? sequenceName) =>
        (sequenceName is null ? FileFormats.ScannerFilesIn(folder) : []) switch
        {
            [] when sequenceName is null && FileFormats.OfFolder(folder) is { } format =>
                Plain(format.Name, format.OpenArray(folder)),
            [] => ProjectionFolder.Open(folder, sequenceName),
            [var only] => Open(only),
            var several => throw new UnusableFileException(
                $"The folder holds several scans: {string.Join(", ", several.Select(Path.GetFileName))}.",
                "Give the file of one. If they are parts of a stitched scan, reconstruct each by itself."),
        };
}
