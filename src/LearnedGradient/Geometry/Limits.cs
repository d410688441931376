namespace LearnedGradient;

/// <summary>The largest slice that is accepted. A stack may hold any number of them.</summary>
internal static class Limits
{
    public const int ImageSide = 4096;

    public const int Views = 32768;

    public const int DetectorCells = 16384;

    /// <summary>Views times detector cells, or rows times columns of any array read from a file.</summary>
    public const int SliceValues = 1 << 25;

    public static void RequireSinogram(int views, int cells)
    {
        if ((long)views * cells > SliceValues)
            throw new ArgumentException(
                $"A sinogram may hold {SliceValues} values, but {views} views of {cells} columns are more.");
    }
}
