namespace LearnedGradient.Kernels;

/// <summary>
/// The eight most recent rows of a layer, <c>[row][column][channel]</c>: all that the next layer needs. Channels are padded
/// to whole vectors, and rows to whole tiles with a zero pixel on each side.
/// </summary>
internal readonly unsafe struct RowRing
{
    private const int Rows = 8;

    private readonly float* origin;
    private readonly int pitch;

    public RowRing(Scratch scratch, int columns, int channels)
    {
        Channels = Pad(channels);
        Length = Compute.DivideUp(columns, Winograd.Tile) * Winograd.Tile * Channels;
        pitch = Length + 2 * Channels;
        origin = scratch.TakeZeroed(Rows * pitch) + Channels;
    }

    /// <summary>Floats in a pixel, padding included.</summary>
    public int Channels { get; }

    /// <summary>Floats in a row of whole tiles.</summary>
    public int Length { get; }

    public float* this[int row] => origin + (row & (Rows - 1)) * pitch;

    public static int Pad(int channels) => Compute.DivideUp(channels, 8) * 8;

    /// <summary>Zeroes a row around a run of columns: beyond the image, the next convolution must find zeros.</summary>
    public void ClearAround(int row, Extent run)
    {
        new Span<float>(this[row], run.First * Channels).Clear();
        new Span<float>(this[row] + run.End * Channels, Length - run.End * Channels).Clear();
    }
}
