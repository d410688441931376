using System.IO.Compression;

namespace LearnedGradient.IO;

internal enum Packing
{
    None,
    Gzip,
    Deflate,
}

/// <summary>Reads a file's content from front to back, in the same way whether or not it has to be unpacked.</summary>
internal sealed class ForwardReader : IDisposable
{
    private readonly Stream stream;
    private readonly long greatestLength;
    private byte[]? discarded;

    /// <summary>Opens the content that begins at byte <paramref name="start"/> of the file.</summary>
    public ForwardReader(string path, Packing packing = Packing.None, long start = 0)
    {
        FileStream file = InputFile.Open(path);
        file.Position = start;
        greatestLength = (file.Length - start) * (packing == Packing.None ? 1 : RewindingStream.BestDeflateRatio);
        stream = packing switch
        {
            Packing.Gzip => new GZipStream(file, CompressionMode.Decompress),
            Packing.Deflate => new DeflateStream(file, CompressionMode.Decompress),
            _ => file,
        };
    }

    /// <summary>The number of unpacked bytes that were read or skipped.</summary>
    public long Position { get; private set; }

    /// <summary>Fails if the file is too short to hold that many unpacked bytes. Reads nothing.</summary>
    public void RequireLength(long length)
    {
        if (length > greatestLength)
            throw UnusableFileException.CutShort();
    }

    /// <summary>Fills as much of the buffer as the content allows, and returns how much that was.</summary>
    public int ReadUpTo(Span<byte> buffer)
    {
        int count = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        Position += count;
        return count;
    }

    public void Read(Span<byte> buffer)
    {
        if (ReadUpTo(buffer) < buffer.Length)
            throw UnusableFileException.CutShort();
    }

    public void SkipTo(long position)
    {
        RequireLength(position);
        if (stream.CanSeek)
        {
            stream.Seek(position - Position, SeekOrigin.Current);
            Position = position;
        }
        while (Position < position)
        {
            discarded ??= new byte[1 << 16];
            Read(discarded.AsSpan(0, (int)Math.Min(discarded.Length, position - Position)));
        }
    }

    public void Dispose() => stream.Dispose();
}
