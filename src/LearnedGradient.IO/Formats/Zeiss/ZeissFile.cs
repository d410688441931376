using System.Buffers.Binary;
using OpenMcdf;
using Storage = OpenMcdf.Storage;

namespace LearnedGradient.IO;

/// <summary>The streams of an OLE compound file, by names such as ImageInfo/Angles in any case. Threads take turns.</summary>
internal sealed class ZeissFile : IDisposable
{
    private const string Container = "OLE";

    private readonly Lock gate = new();
    private readonly FileStream file;
    private readonly RootStorage root;

    private ZeissFile(string path, FileStream file) =>
        (Path, this.file, root) = (path, file, Decoding.ByLibrary(Container, () => RootStorage.Open(file)));

    public string Path { get; }

    public static ZeissFile Open(string path) => Decoding.HandOver(InputFile.Open(path), file => new ZeissFile(path, file));

    /// <summary>The size of a stream in bytes, or null if there is none.</summary>
    public long? Length(string name) => Use<long?>(name, stream => stream?.Length);

    public int? Integer(string name) => Start(name, sizeof(int)) is { Length: sizeof(int) } bytes
        ? BinaryPrimitives.ReadInt32LittleEndian(bytes)
        : null;

    /// <summary>The first float32 values of a stream: so many, or all that it has. Null if there is no such stream.</summary>
    public double[]? Floats(string name, int most)
    {
        if (Start(name, most * sizeof(float)) is not { } bytes)
            return null;

        double[] values = new double[bytes.Length / sizeof(float)];
        ElementType.Float32.Decode<double>(bytes, values);
        return values;
    }

    /// <summary>Lends a stream, or null if there is none.</summary>
    public T Use<T>(string name, Func<Stream?, T> read) => Decoding.ByLibrary(Container, () =>
    {
        lock (gate)
        {
            using CfbStream? stream = Find(root, name.Split('/'));
            return stream is null || stream.Length <= file.Length ? read(stream) : throw UnusableFileException.CutShort();
        }
    });

    public void Dispose()
    {
        root.Dispose();
        file.Dispose();
    }

    private static CfbStream? Find(Storage storage, string[] steps) => steps is [var name]
        ? storage.TryOpenStream(name, out CfbStream? stream) ? stream : null
        : storage.TryOpenStorage(steps[0], out Storage? inner) ? Find(inner, steps[1..]) : null;

    private byte[]? Start(string name, int mostBytes) => Use(name, stream =>
    {
        if (stream is null)
            return null;

        byte[] bytes = new byte[Math.Min(stream.Length, mostBytes)];
        stream.ReadExactly(bytes);
        return bytes;
    });
}
