namespace LearnedGradient.IO;

/// <summary>Stacks that are alike but for their number of rows, as one whose slices have the rows of them all.</summary>
/// <param name="parts">The stacks.</param>
/// <param name="owners">What is disposed with it.</param>
internal sealed class JoinedReader(ISliceReader[] parts, IEnumerable<IDisposable> owners) : ISliceReader
{
    public StackShape Shape { get; } = parts[0].Shape with { Rows = parts.Sum(part => part.Shape.Rows) };

    public void Read(int slice, Span<float> values) => Read(values, (part, rows) => part.Read(slice, rows));

    public void ReadUnchecked(int slice, Span<float> values) => Read(values, (part, rows) => part.ReadUnchecked(slice, rows));

    public void Expect(Extent slices, long budgetBytes) =>
        Array.ForEach(parts, part => part.Expect(slices, budgetBytes / parts.Length));

    public void Dispose()
    {
        foreach (IDisposable owner in owners)
            owner.Dispose();
    }

    private void Read(Span<float> values, Action<ISliceReader, Span<float>> read)
    {
        foreach (ISliceReader part in parts)
        {
            read(part, values[..part.Shape.SliceLength]);
            values = values[part.Shape.SliceLength..];
        }
    }
}
