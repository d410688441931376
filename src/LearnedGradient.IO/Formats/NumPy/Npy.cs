namespace LearnedGradient.IO;

/// <summary>NumPy's .npy files, holding a 2-D array or a stack of them.</summary>
internal static class Npy
{
    /// <summary>Opens a 2-D or 3-D array as slices.</summary>
    /// <exception cref="InvalidInputException">The file is damaged, or its type or shape cannot be used.</exception>
    public static ISliceReader Open(string path)
    {
        StreamArray array = OpenArray(path);
        return new SliceReader(array, array.Axes);
    }

    /// <summary>Opens an array of any rank, real type, byte order and axis order.</summary>
    /// <exception cref="InvalidInputException">This is not a whole .npy file of real numbers.</exception>
    public static StreamArray OpenArray(string path)
    {
        using FileStream stream = InputFile.Open(path);
        return NpyHeader.Read(stream, path).Locate(path, () => InputFile.Open(path), stream.Position);
    }

    /// <summary>Starts a float32 file.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static ISliceWriter Create(string path, StackShape shape) => Create(new OutputRequest(path, shape));

    /// <inheritdoc cref="Create(string, StackShape)"/>
    public static ISliceWriter Create(OutputRequest output) =>
        AtomicSliceWriter.ToFile(output, (stream, result) => new Encoder(stream, result.Shape));

    private sealed class Encoder(Stream stream, StackShape shape) : ISliceEncoder
    {
        public void Begin() => NpyHeader.WriteFloat32(stream, shape);

        public void Append(int slice, ReadOnlySpan<byte> samples) => stream.Write(samples);
    }
}
