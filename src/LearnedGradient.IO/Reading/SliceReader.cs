using System.Runtime.CompilerServices;

namespace LearnedGradient.IO;

/// <summary>Presents an array as slices along any of its axes, to one caller at a time.</summary>
internal sealed class SliceReader : ISliceReader
{
    private readonly NumericArray array;
    private readonly AxisOrder axes;
    private readonly IDisposable owner;
    private readonly SliceCache cache;

    // Whoever disposes only the first reader, as its scan does, still frees the slices of the one that took over.
    private SliceCache? successor;

    /// <summary>Disposing the reader disposes the <paramref name="owner"/> of the array, or else the array itself.</summary>
    /// <exception cref="InvalidInputException">The array is not 2-D or 3-D, is empty, or its slices are too large.</exception>
    public SliceReader(
        NumericArray array, AxisOrder axes, IDisposable? owner = null, int blockBytes = SliceCache.DefaultBlockBytes)
    {
        (this.array, this.axes, this.owner) = (array, axes, owner ?? array);
        Shape = ShapeOf(array, axes);
        cache = new SliceCache(array, axes.Slice, blockBytes);
    }

    public StackShape Shape { get; }

    /// <summary>Whether the slices are the array's first axis, as they are unless a format or a flag says otherwise.</summary>
    public bool IsAsStored => axes == AxisOrder.AsStored;

    /// <exception cref="InvalidInputException">The array is not 2-D or 3-D, is empty, or its slices are too large.</exception>
    public static StackShape ShapeOf(NumericArray array, AxisOrder axes)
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

    /// <summary>A reader with slices and rows exchanged, which takes over from this one.</summary>
    public SliceReader SwapSlicesAndRows()
    {
        cache.Dispose();
        var swapped = new SliceReader(array, axes with { Slice = axes.Row, Row = axes.Slice }, owner);
        successor = swapped.cache;
        return swapped;
    }

    public void Expect(Extent slices, long budgetBytes) => cache.Expect(slices, budgetBytes);

    public void Preload(int[] slices) => cache.Preload(slices);

    public void Read(int slice, Span<float> values)
    {
        ReadUnchecked(slice, values);
        long[] shape = Shape.IsStack ? [Shape.Slices, Shape.Rows, Shape.Columns] : [Shape.Rows, Shape.Columns];
        StoredArray.RequireFinite(array.Path, shape, values, (long)slice * Shape.SliceLength);
    }

    public void ReadUnchecked(int slice, Span<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(slice);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(slice, Shape.Slices);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, Shape.SliceLength);

        if (axes.Row < axes.Column)
        {
            cache.Read(slice, values);
            return;
        }

        using var stored = new Pooled<float>(values.Length);
        cache.Read(slice, stored.Span);
        Transpose(stored.Span, values, Shape.Rows, Shape.Columns);
    }

    public void Dispose()
    {
        cache.Dispose();
        successor?.Dispose();
        owner.Dispose();
    }

    /// <summary>A few columns at a time, so that the lines being read stay in the cache.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Transpose(ReadOnlySpan<float> stored, Span<float> values, int rows, int columns)
    {
        const int Band = 16;
        for (int first = 0; first < columns; first += Band)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int column = first; column < Math.Min(first + Band, columns); column++)
                    values[row * columns + column] = stored[column * rows + row];
            }
        }
    }
}
