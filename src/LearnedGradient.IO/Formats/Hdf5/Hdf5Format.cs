namespace LearnedGradient.IO;

internal sealed class Hdf5Format : IArchiveFormat, IVolumeFormat, IOutputFormat
{
    public IReadOnlyList<string> Endings => [".h5", ".hdf5"];

    /// <summary>HDF5 may follow a block of the user's own, of 512 bytes or any doubling of that.</summary>
    public static bool HasSignature(Stream stream)
    {
        Span<byte> bytes = stackalloc byte[8];
        for (long offset = 0; offset + bytes.Length <= stream.Length; offset = Math.Max(512, 2 * offset))
        {
            stream.Position = offset;
            stream.ReadExactly(bytes);
            if (bytes[0] == 0x89 && bytes[1..].SequenceEqual("HDF\r\n\x1A\n"u8))
                return true;
        }

        return false;
    }

    public bool Recognizes(FileStart file) => HasSignature(file.Stream);

    public ArrayArchive OpenArchive(string path) => Hdf5File.Open(path, isMatlab: false);

    public NumericArray OpenArray(string path) => Hdf5Volume.Open(path);

    public ISliceWriter Create(OutputRequest output) =>
        AtomicSliceWriter.ToFile(output, (stream, result) => new Hdf5Writer(stream, result));
}
