namespace LearnedGradient.IO;

/// <summary>Presents an array as slices along any of its axes, to one caller at a time.</summary>
/// <remarks>
/// Where a slice is scattered over the file or compressed together with its neighbours, a block of slices is read in one pass
/// and kept. The block has a fixed greatest size, so memory does not grow with the stack.
/// </remarks>
internal sealed class SliceReader : ISliceReader
{
    private const int DefaultBlockBytes = 256 << 20;

    private readonly NumericArray array;
    private readonly AxisOrder axes;
    private readonly IDisposable owner;
    private readonly int slicesPerBlock;
    private float[]? block;
    private Box? loaded;

    /// <summary>Disposing the reader disposes the <paramref name="owner"/> of the array, or else the array itself.</summary>
    /// <exception cref="InvalidInputException">The array is not 2-D or 3-D, is empty, or its slices are too large.</exception>
    public SliceReader(NumericArray array, AxisOrder axes, IDisposable? owner = null, int blockBytes = DefaultBlockBytes)
    {
        (this.array, this.axes, this.owner) = (array, axes, owner ?? array);
        Shape = CheckedShape(array, axes);
        int affordable = blockBytes / sizeof(float) / Shape.SliceLength;
        slicesPerBlock = Math.Clamp(Math.Min(affordable, array.ReadTogether(axes.Slice)), 1, Shape.Slices);
    }

    public StackShape Shape { get; }

    /// <summary>Whether the slices are the array's first axis, as they are unless a format or a flag says otherwise.</summary>
    public bool IsAsStored => axes == AxisOrder.AsStored;

    /// <summary>A reader with slices and rows exchanged, which takes over from this one.</summary>
    public SliceReader SwapSlicesAndRows() => new(array, axes with { Slice = axes.Row, Row = axes.Slice }, owner);

    public void Read(int slice, Span<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(slice);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(slice, Shape.Slices);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Shape.SliceLength);

        int first = slice - slice % slicesPerBlock;
        Box box = array.Whole.With(axes.Slice, new Extent(first, Math.Min(slicesPerBlock, Shape.Slices - first)));
        ReadOnlySpan<float> source = Load(box).AsSpan((slice - first) * box.Stride(axes.Slice));
        (int rowStride, int columnStride, int columns) = (box.Stride(axes.Row), box.Stride(axes.Column), Shape.Columns);
        for (int row = 0; row < Shape.Rows; row++)
        {
            for (int column = 0; column < columns; column++)
                values[row * columns + column] = source[row * rowStride + column * columnStride];
        }

        long[] shape = Shape.IsStack ? [Shape.Slices, Shape.Rows, columns] : [Shape.Rows, columns];
        StoredArray.RequireFinite(array.Path, shape, values, (long)slice * Shape.SliceLength);
    }

    public void Dispose() => owner.Dispose();

    private static StackShape CheckedShape(NumericArray array, AxisOrder axes)
    {
        InvalidInputException Refusal(string fault, string remedy) =>
            new(array.Path, $"The array of shape {StoredArray.Format(array.Shape)} {fault}.", remedy);

        if (array.Rank is not (2 or 3))
            throw Refusal($"is {array.Rank}-D", "Save a 2-D array, or a 3-D stack with the slices first.");
        if (array.Count == 0)
            throw Refusal("is empty", "Check the code that saved it.");

        (long slices, long rows, long columns) = (array.Length(axes.Slice), array.Length(axes.Row), array.Length(axes.Column));
        if (StoredArray.Count([rows, columns]) > Limits.SliceValues)
            throw Refusal($"has more than {Limits.SliceValues} values in a slice", "Crop or bin it.");

        return slices <= int.MaxValue
            ? new StackShape((int)slices, (int)rows, (int)columns, IsStack: array.Rank == 3 || slices > 1)
            : throw Refusal("has too many slices", "Split it into several files.");
    }

    private float[] Load(Box box)
    {
        block ??= new float[slicesPerBlock * Shape.SliceLength];
        if (loaded != box)
        {
            // A read that fails leaves the block half overwritten.
            loaded = null;
            array.Read<float>(box, block);
            loaded = box;
        }

        return block;
    }
}
