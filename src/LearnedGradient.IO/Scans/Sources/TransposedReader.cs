namespace LearnedGradient.IO;

/// <summary>Swaps the rows and columns of each slice.</summary>
internal sealed class TransposedReader(ISliceReader source) : ISliceReader
{
    public StackShape Shape { get; } = source.Shape with { Rows = source.Shape.Columns, Columns = source.Shape.Rows };

    public void Read(int slice, Span<float> values) => source.ReadSinogram(slice).Transposed().Values.CopyTo(values);

    public void ReadUnchecked(int slice, Span<float> values) => source.ReadWithGaps(slice).Transposed().Values.CopyTo(values);

    public void Preload(int[] slices) => source.Preload(slices);

    public void Expect(Extent slices, long budgetBytes) => source.Expect(slices, budgetBytes);

    public void Dispose() => source.Dispose();
}
