namespace LearnedGradient.IO;

/// <summary>Swaps the rows and columns of each slice.</summary>
internal sealed class TransposedReader(ISliceReader source) : ISliceReader
{
    public StackShape Shape { get; } = source.Shape with { Rows = source.Shape.Columns, Columns = source.Shape.Rows };

    public void Read(int slice, Span<float> values) => source.ReadSinogram(slice).Transposed().Values.CopyTo(values);

    public void Dispose() => source.Dispose();
}
