using System.IO.Compression;
using K4os.Compression.LZ4;
using ZstdSharp;

namespace LearnedGradient.IO;

/// <summary>Other projects' decompressors in one form: each gives the length of the result, and all fail alike.</summary>
internal static class Codecs
{
    [ThreadStatic]
    private static Decompressor? zstandard;

    public static InvalidDataException Corrupt() => new("The packed data are not valid.");

    /// <summary>Takes so many bytes off the front.</summary>
    public static ReadOnlySpan<byte> Take(scoped ref ReadOnlySpan<byte> bytes, long count)
    {
        ReadOnlySpan<byte> front = (ulong)count <= (ulong)bytes.Length ? bytes[..(int)count] : throw Corrupt();
        bytes = bytes[front.Length..];
        return front;
    }

    /// <summary>The first bytes of the room for a result, whose length the packed data claim.</summary>
    public static Span<byte> Claim(Span<byte> room, long length) =>
        (ulong)length <= (ulong)room.Length ? room[..(int)length] : throw Corrupt();

    public static int Inflate(ReadOnlySpan<byte> packed, Span<byte> plain) => Inflate(packed, plain, isWhole: true);

    /// <summary>Stops when <paramref name="plain"/> is full, and so does not reach the checksum.</summary>
    public static int InflateStart(ReadOnlySpan<byte> packed, Span<byte> plain) => Inflate(packed, plain, isWhole: false);

    public static int Lz4(ReadOnlySpan<byte> packed, Span<byte> plain) =>
        LZ4Codec.Decode(packed, plain) is >= 0 and var length ? length : throw Corrupt();

    public static int Zstandard(ReadOnlySpan<byte> packed, Span<byte> plain)
    {
        try
        {
            return (zstandard ??= new Decompressor()).Unwrap(packed, plain);
        }
        catch (ZstdException)
        {
            throw Corrupt();
        }
    }

    private static unsafe int Inflate(ReadOnlySpan<byte> packed, Span<byte> plain, bool isWhole)
    {
        fixed (byte* start = packed.IsEmpty ? throw Corrupt() : packed)
        {
            using var stream = new ZLibStream(new UnmanagedMemoryStream(start, packed.Length), CompressionMode.Decompress);
            try
            {
                int length = stream.ReadAtLeast(plain, plain.Length, throwOnEndOfStream: false);
                return isWhole && stream.ReadByte() >= 0 ? throw Corrupt() : length;
            }
            catch (IOException)
            {
                // This is how zlib asks for a dictionary.
                throw Corrupt();
            }
        }
    }
}
