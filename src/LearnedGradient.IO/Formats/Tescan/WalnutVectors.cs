namespace LearnedGradient.IO;

/// <summary>
/// The ASTRA vectors that come with CWI's walnuts. The detector stood on its side, so they describe each picture after a quarter
/// turn clockwise, and list the views from the last file to the first.
/// </summary>
internal static class WalnutVectors
{
    /// <summary>The corrected ones allow for the misalignment that the authors measured.</summary>
    public static string? Find(string folder) =>
        ScannerFolder.Find(folder, "scan_geom_corrected.geom", "scan_geom_original.geom");

    /// <summary>The vectors in the order of the files.</summary>
    /// <exception cref="InvalidInputException">There are not twelve numbers for each view.</exception>
    public static double[][] Read(string path, int views) => UnusableFileException.Guard(path, () =>
    {
        NumberTable table = NumberTable.Parse(TextLine.Split(TextFile.Read(path)), areAngles: true);
        double[][] rows = [.. table.Rows.Select(row => row.Values)];
        return rows.Length == views && rows.All(row => row.Length == VectorInput.NumbersInView)
            ? Enumerable.Reverse(rows).ToArray()
            : throw new UnusableFileException(
                $"It is not twelve numbers for each of the {views} projections.", "Copy the scan's whole folder again.");
    });

    /// <summary>Pictures as <c>[detector row, view, cell]</c>: a stored column is a row, and is read from the bottom.</summary>
    public static SliceReader Upright(NumericArray pictures) =>
        new(new MirroredArray(pictures, mirrorsRows: true, mirrorsColumns: false), new AxisOrder(Slice: 2, Row: 0, Column: 1));
}
