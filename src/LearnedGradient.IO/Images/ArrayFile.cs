namespace LearnedGradient.IO;

/// <summary>Reads and writes whole images, sinograms and stacks as tensors.</summary>
public static class ArrayFile
{
    private const long MostValues = int.MaxValue / sizeof(float);

    /// <summary>Reads a 2-D or 3-D array of up to 2 GB as float32, as it is stored: nothing is corrected or turned.</summary>
    /// <exception cref="InvalidInputException">The file is missing, damaged or too large, or a value is not finite.</exception>
    public static Tensor Read(string path)
    {
        using StoredScan file = Directory.Exists(path) ? ScanFile.Open(path) : ScanFile.OpenVolume(path);
        ISliceReader reader = file.Sinograms;
        StackShape shape = reader.Shape;
        if ((long)shape.Slices * shape.SliceLength > MostValues)
        {
            throw new InvalidInputException(
                path, $"The array is {shape}, which is over 2 GB.", "Split it, or open it as a scan.");
        }

        return Tensors.Scoped(() =>
        {
            Tensor stack = reader.ReadBatch(0, shape.Slices);
            return shape.IsStack ? stack : stack.squeeze(0);
        });
    }

    /// <summary>Writes a 2-D or 3-D float32 tensor atomically, in the format that the extension names.</summary>
    /// <exception cref="InvalidInputException">The extension is unknown, or the path cannot be written.</exception>
    public static void Write(string path, Tensor values)
    {
        StackShape shape = values.shape switch
        {
            [long rows, long columns] => new(1, (int)rows, (int)columns, IsStack: false),
            [long slices, long rows, long columns] => new((int)slices, (int)rows, (int)columns, IsStack: true),
            _ => throw new ArgumentException($"Expected 2 or 3 dimensions, but got {values.dim()}.", nameof(values)),
        };
        using ISliceWriter writer = OutputFile.Create(path, shape);
        foreach (float[] slice in values.ToFloats().Chunk(shape.SliceLength))
            writer.Write(slice);
        writer.Commit();
    }

    /// <summary>Some consecutive slices as <c>[slice, row, column]</c>.</summary>
    internal static Tensor ReadBatch(this ISliceReader reader, int first, int count)
    {
        StackShape shape = reader.Shape;
        Tensor batch = empty([count, shape.Rows, shape.Columns], ScalarType.Float32);
        for (int index = 0; index < count; index++)
            reader.Read(first + index, batch.AsSpan().Slice(index * shape.SliceLength, shape.SliceLength));
        return batch;
    }
}
