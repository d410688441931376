namespace LearnedGradient.IO;

/// <summary>The size of a 2-D array, or of a stack of them.</summary>
/// <param name="Slices">The number of slices; 1 for a 2-D array.</param>
/// <param name="Rows">Rows of an image, or views of a sinogram.</param>
/// <param name="Columns">Columns of an image, or detector cells of a sinogram.</param>
/// <param name="IsStack">Whether the array is 3-D, even with one slice.</param>
internal readonly record struct StackShape(int Slices, int Rows, int Columns, bool IsStack)
{
    public int SliceLength => Rows * Columns;

    public override string ToString() => IsStack ? $"{Slices} x {Rows} x {Columns}" : $"{Rows} x {Columns}";
}
