using System.IO.Compression;

namespace LearnedGradient.IO;

/// <summary>Writes gzip in pieces that are packed apart, so that another process can carry on after any of them.</summary>
/// <remarks>A gzip member for each piece would be simpler, but some readers stop after the first member.</remarks>
internal sealed class ResumableGzip(Stream stream)
{
    private uint checksum;
    private long unpackedLength;

    /// <summary>Deflate, with no name or date, from an unknown system.</summary>
    private static ReadOnlySpan<byte> Header => [0x1F, 0x8B, 8, 0, 0, 0, 0, 0, 0, 0xFF];

    private static ReadOnlySpan<byte> EmptyLastBlock => [3, 0];

    public void Begin() => stream.Write(Header);

    /// <summary>Carries on at the stream's position. The checksum so far is found by unpacking what precedes it.</summary>
    /// <exception cref="InvalidDataException">That does not unpack to the expected length.</exception>
    public void Resume(long expectedLength)
    {
        long end = stream.Position;
        stream.SetLength(end);
        stream.Position = Header.Length;
        using (var unpacked = new DeflateStream(stream, CompressionMode.Decompress, leaveOpen: true))
        {
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = unpacked.Read(buffer)) > 0;)
                Count(buffer.AsSpan(0, count));
        }

        if (unpackedLength != expectedLength)
            throw new InvalidDataException("it cannot be unpacked");
        stream.Position = end;
    }

    public void Append(ReadOnlySpan<byte> bytes)
    {
        // Floats with noise in them barely shrink, so a harder try would only cost time.
        long end;
        using (var packed = new DeflateStream(stream, CompressionLevel.Fastest, leaveOpen: true))
        {
            packed.Write(bytes);
            packed.Flush();
            end = stream.Position;
        }

        // Flushing ends the piece on a whole byte. Disposing adds a last block, which is not wanted yet.
        stream.SetLength(end);
        Count(bytes);
    }

    public void Finish() =>
        stream.Write([.. EmptyLastBlock, .. BitConverter.GetBytes(checksum), .. BitConverter.GetBytes((uint)unpackedLength)]);

    private void Count(ReadOnlySpan<byte> bytes)
    {
        checksum = Crc32.Extend(checksum, bytes);
        unpackedLength += bytes.Length;
    }
}
