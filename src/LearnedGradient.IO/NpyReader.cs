namespace LearnedGradient.IO;

/// <summary>Reads the slices of a .npy file, one caller at a time.</summary>
internal sealed class NpyReader : ISliceReader
{
    // Fortran order spreads each slice over the whole file, so one pass collects a block of slices with this many values.
    private const int BlockValues = 1 << 22;

    private readonly Stream stream;
    private readonly string path;
    private readonly NpyHeader header;
    private readonly long dataStart;
    private readonly int slicesPerBlock;
    private float[]? block;
    private int? loadedBlock;

    public NpyReader(Stream stream, string path)
    {
        (this.stream, this.path) = (stream, path);
        header = NpyHeader.Read(stream, path);
        dataStart = stream.Position;
        Shape = CheckedShape(header.Shape, path);
        slicesPerBlock = Math.Clamp(BlockValues / Shape.SliceLength, 1, Shape.Slices);
    }

    public StackShape Shape { get; }

    public void Read(int slice, Span<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(slice);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(slice, Shape.Slices);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Shape.SliceLength);

        long start = (long)slice * Shape.SliceLength;
        if (header.IsFortranOrder)
            ReadFortranOrder(slice, values);
        else
            ReadRun(start, values);
        StoredArray.RequireFinite(path, header.Shape, values, start);
    }

    public void Dispose() => stream.Dispose();

    private static StackShape CheckedShape(long[] shape, string path)
    {
        InvalidInputException Refusal(string fault, string remedy) =>
            new(path, $"The array of shape {StoredArray.Format(shape)} {fault}.", remedy);

        if (shape.Length is not (2 or 3))
            throw Refusal($"is {shape.Length}-D", "Save a 2-D array, or a 3-D stack with the slices first.");
        if (shape.Contains(0))
            throw Refusal("is empty", "Check the code that saved it.");
        if (StoredArray.Count(shape[^2..]) > Limits.SliceValues)
            throw Refusal($"has more than {Limits.SliceValues} values in a slice", "Crop or bin it.");

        long slices = shape.Length == 3 ? shape[0] : 1;
        return slices <= int.MaxValue
            ? new StackShape((int)slices, (int)shape[^2], (int)shape[^1], IsStack: shape.Length == 3)
            : throw Refusal("has too many slices", "Split it into several files.");
    }

    private void ReadFortranOrder(int slice, Span<float> values)
    {
        (int blockIndex, int sliceInBlock) = Math.DivRem(slice, slicesPerBlock);
        float[] source = LoadBlock(blockIndex);
        for (int column = 0; column < Shape.Columns; column++)
        {
            for (int row = 0; row < Shape.Rows; row++)
                values[row * Shape.Columns + column] = source[(column * Shape.Rows + row) * slicesPerBlock + sliceInBlock];
        }
    }

    /// <summary>Gives a block of slices in the file's own order, <c>[column, row, slice]</c>.</summary>
    private float[] LoadBlock(int index)
    {
        block ??= new float[slicesPerBlock * Shape.SliceLength];
        if (loadedBlock == index)
            return block;

        loadedBlock = null;
        int firstSlice = index * slicesPerBlock;
        int slices = Math.Min(slicesPerBlock, Shape.Slices - firstSlice);
        for (int pixel = 0; pixel < Shape.SliceLength; pixel++)
            ReadRun((long)pixel * Shape.Slices + firstSlice, block.AsSpan(pixel * slicesPerBlock, slices));
        loadedBlock = index;
        return block;
    }

    private void ReadRun(long start, Span<float> values)
    {
        try
        {
            stream.Position = dataStart + start * header.Element.Size;
            header.Element.Read(stream, values);
        }
        catch (IOException error)
        {
            throw new InvalidInputException(path, "The file can no longer be read.", "Check that nothing is changing it.", error);
        }
    }
}
