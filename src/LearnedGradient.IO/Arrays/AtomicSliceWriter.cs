namespace LearnedGradient.IO;

/// <summary>Sees to it that a file appears only with exactly the slices of its shape. A format adds their encoding.</summary>
internal abstract class AtomicSliceWriter(string path, StackShape shape) : ISliceWriter
{
    private readonly AtomicFile file = new(path);
    private int written;

    protected StackShape Shape => shape;

    protected Stream Stream => file.Stream;

    public void Write(ReadOnlySpan<float> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, shape.SliceLength);
        if (written == shape.Slices)
            throw new InvalidOperationException($"All {shape.Slices} slices have been written already.");

        Append(values);
        written++;
    }

    public void Commit()
    {
        if (written < shape.Slices)
            throw new InvalidOperationException($"Only {written} of {shape.Slices} slices have been written.");

        Finish();
        file.Commit();
    }

    public void Dispose() => file.Dispose();

    protected abstract void Append(ReadOnlySpan<float> values);

    /// <summary>Writes whatever follows the last slice.</summary>
    protected virtual void Finish()
    {
    }
}
