namespace LearnedGradient;

/// <summary>
/// The pixels of an image <c>[row, column]</c>: row 0 on top, x to the right, y up, and the origin at the image's center,
/// on the rotation axis.
/// </summary>
public sealed record ImageGrid
{
    /// <summary>Creates a grid of square pixels, <paramref name="pixelSize"/> wide in the geometry's length unit.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or a side is longer than 4096 pixels.</exception>
    public ImageGrid(int rows, int columns, double pixelSize = 1)
    {
        Rows = Require.InRange(rows, 1, Limits.ImageSide, "number of image rows");
        Columns = Require.InRange(columns, 1, Limits.ImageSide, "number of image columns");
        PixelSize = Require.Positive(pixelSize, "pixel size");
    }

    /// <summary>The image's height in pixels.</summary>
    public int Rows { get; }

    /// <summary>The image's width in pixels.</summary>
    public int Columns { get; }

    /// <summary>The side of a pixel, in the geometry's length unit.</summary>
    public double PixelSize { get; }

    /// <summary>The distance from the origin to a corner, in the geometry's length unit.</summary>
    internal double Radius => double.Hypot(Rows, Columns) * PixelSize / 2;

    internal double X(double column) => (column - (Columns - 1) / 2.0) * PixelSize;

    internal double Y(double row) => ((Rows - 1) / 2.0 - row) * PixelSize;

    /// <summary>The radius of the largest circle within the grid.</summary>
    internal double InscribedRadius => Math.Min(Rows, Columns) * PixelSize / 2;
}
