namespace LearnedGradient.IO;

/// <summary>One CT image in a file. It knows its size, and reads its pixels only when asked.</summary>
internal sealed class CtSlice(Func<float[]> read)
{
    /// <summary>The Hounsfield value given to pixels that a file marks as not measured.</summary>
    public const float Air = -1000;

    /// <summary>A value below this shows Hounsfield units, since no density is negative.</summary>
    public const float HounsfieldEvidence = Air / 2;

    /// <summary>Far beyond any scanner, and it stops a false header from filling memory with slices.</summary>
    private const int MostSlicesPerFile = 1 << 16;

    public required string Path { get; init; }

    /// <summary>The same for all slices of one person, so that they can be kept on one side of a split.</summary>
    public required string Subject { get; init; }

    public required int Rows { get; init; }

    public required int Columns { get; init; }

    /// <summary>The distance between neighbouring rows in mm, or null if the file does not say.</summary>
    public double? RowSpacing { get; init; }

    /// <summary>The distance between neighbouring columns in mm, or null if the file does not say.</summary>
    public double? ColumnSpacing { get; init; }

    /// <summary>The distance to the next slice in mm, if the file is a volume that states it.</summary>
    public double? SliceDistance { get; init; }

    public ValueUnit Values { get; init; }

    /// <summary>Reads the pixels in row-major order, row 0 on top. Any number of threads may do so at once.</summary>
    /// <exception cref="InvalidInputException">The file is damaged or gone.</exception>
    public float[] Read() => UnusableFileException.Guard(Path, () =>
    {
        float[] values = read();
        return Array.TrueForAll(values, float.IsFinite) ? values : throw UnusableFileException.Damaged("a pixel is not finite");
    });

    /// <summary>Checks the size that a header claims, before anything is allocated for it.</summary>
    public static void RequireSize(long slices, long rows, long columns)
    {
        if (slices < 1 || rows < 1 || columns < 1)
            throw UnusableFileException.Damaged("its header gives no image size");
        if (rows > Limits.ImageSide || columns > Limits.ImageSide)
        {
            throw new UnusableFileException(
                $"The image is {rows} x {columns}, and the limit is {Limits.ImageSide} pixels a side.", "Crop or shrink it.");
        }
        if (slices > MostSlicesPerFile)
            throw new UnusableFileException(
                $"The file holds {slices} slices, and the limit is {MostSlicesPerFile}.", "Split it.");
    }

    /// <summary>Headers hold zero or rubbish where the spacing is not known.</summary>
    public static double? KnownSpacing(double millimetres) =>
        millimetres > 0 && double.IsFinite(millimetres) ? millimetres : null;
}
