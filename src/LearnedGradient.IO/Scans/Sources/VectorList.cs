namespace LearnedGradient.IO;

/// <summary>A file of ASTRA's vectors, twelve numbers for each view: text or a 2-D .npy.</summary>
internal static class VectorList
{
    private const string Remedy = "Save a row of twelve numbers for each view, as text or .npy.";

    // The most views, each with twelve numbers of 25 characters, take 10 MB.
    private const int MaxMegabytes = 16;

    /// <exception cref="InvalidInputException">The file is no such table.</exception>
    public static double[][] Read(string path) => UnusableFileException.Guard(path, () => FileFormats.Detect(path) switch
    {
        NpyFormat => FromNpy(path),
        TextFormat => FromText(TextLine.Split(TextFile.Read(path, MaxMegabytes))),
        _ => throw new UnusableFileException("Vectors are read from text or .npy only.", Remedy),
    });

    private static double[][] FromNpy(string path)
    {
        using NumericArray array = Npy.OpenArray(path);
        if (array.Shape is not [> 0 and <= Limits.Views and long views, VectorInput.NumbersInView])
            throw new UnusableFileException($"The array {array} is not twelve numbers for up to {Limits.Views} views.", Remedy);

        double[] numbers = new double[views * VectorInput.NumbersInView];
        array.Read<double>(array.Whole, numbers);
        return array.IsColumnMajor
            ? [.. Enumerable.Range(0, (int)views).Select(view =>
                Enumerable.Range(0, VectorInput.NumbersInView).Select(place => numbers[place * views + view]).ToArray())]
            : [.. numbers.Chunk(VectorInput.NumbersInView)];
    }

    /// <summary>A spreadsheet or pandas may have numbered the rows and the columns.</summary>
    private static double[][] FromText(TextLine[] lines)
    {
        double[][] rows = [.. NumberTable.Parse(lines, areAngles: true).Rows.Select(row => row.Values)];
        if (rows is [{ Length: VectorInput.NumbersInView } first, _, ..] && NumberTable.CountUp(first))
            rows = rows[1..];
        return rows.All(row => row.Length == VectorInput.NumbersInView + 1)
            && NumberTable.CountUp([.. rows.Select(row => row[0])])
            ? [.. rows.Select(row => row[1..])]
            : rows;
    }
}
