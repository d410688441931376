namespace LearnedGradient.IO;

/// <summary>Opens a scan in any format that can be read. The content decides, whatever the file is called.</summary>
internal static class ScanFile
{
    /// <summary>Opens a file, or a folder of projections. <paramref name="arrayName"/> chooses where there are several.</summary>
    /// <exception cref="InvalidInputException">The scan cannot be read, or it is not clear which array is meant.</exception>
    public static StoredScan Open(string path, string? arrayName = null) => UnusableFileException.Guard(path, () =>
        Directory.Exists(path) ? ProjectionFolder.Open(path, arrayName) : FileFormats.Detect(path).OpenScan(path, arrayName));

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
}
