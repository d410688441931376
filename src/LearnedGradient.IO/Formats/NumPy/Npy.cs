using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>NumPy's .npy files, holding a 2-D array or a stack of them.</summary>
internal static class Npy
{
    /// <summary>Opens an array of any real type, byte order and axis order.</summary>
    /// <exception cref="InvalidInputException">The file is damaged, or its type or shape cannot be used.</exception>
    public static ISliceReader Open(string path)
    {
        StreamArray array = OpenArray(path);
        return new SliceReader(array, array.Axes);
    }

    /// <summary>Reads the header of an array of any rank.</summary>
    /// <exception cref="InvalidInputException">This is not a whole .npy file of real numbers.</exception>
    public static StreamArray OpenArray(string path)
    {
        using FileStream stream = InputFile.Open(path);
        return NpyHeader.Read(stream, path).Locate(path, () => InputFile.Open(path), stream.Position);
    }

    /// <summary>Starts a float32 file.</summary>
    /// <exception cref="InvalidInputException">The path cannot be written.</exception>
    public static ISliceWriter Create(string path, StackShape shape) => new Writer(path, shape);

    /// <summary>How the values are stored, such as "float32" or "uint16, big-endian, Fortran order".</summary>
    /// <exception cref="InvalidInputException">This is not a whole .npy file of real numbers.</exception>
    public static string Describe(string path)
    {
        using FileStream stream = InputFile.Open(path);
        (ElementType element, bool isFortranOrder, _) = NpyHeader.Read(stream, path);
        return $"{element}{(element.IsBigEndian ? ", big-endian" : "")}{(isFortranOrder ? ", Fortran order" : "")}";
    }

    private sealed class Writer : AtomicSliceWriter
    {
        public Writer(string path, StackShape shape)
            : base(path, shape) => NpyHeader.WriteFloat32(Stream, shape);

        // Every platform that libtorch runs on is little-endian.
        protected override void Append(ReadOnlySpan<float> values) => Stream.Write(MemoryMarshal.AsBytes(values));
    }
}
