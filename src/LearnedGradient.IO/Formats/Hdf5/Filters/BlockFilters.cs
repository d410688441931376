using static System.Buffers.Binary.BinaryPrimitives;
using static LearnedGradient.IO.Codecs;

namespace LearnedGradient.IO;

/// <summary>The LZ4 and bitshuffle filters, which frame a chunk alike. Blocks with no wanted byte are passed over.</summary>
/// <remarks>The frame is big-endian: the size of the whole and of a block, then each block after its packed size.</remarks>
internal static class BlockFilters
{
    private const int Uncompressed = 0, WithLz4 = 2, WithZstandard = 3;

    public static int UnpackLz4(ReadOnlySpan<byte> packed, Span<byte> plain, Extent wanted)
    {
        plain = Claim(plain, ReadInt64BigEndian(Take(ref packed, sizeof(long))));
        int blockBytes = int.CreateSaturating(ReadUInt32BigEndian(Take(ref packed, sizeof(uint))));
        foreach (Extent block in new Extent(0, plain.Length).CutEvery(blockBytes > 0 ? blockBytes : throw Corrupt()))
        {
            ReadOnlySpan<byte> source = NextBlock(ref packed);
            if (block.Intersect(wanted).Count == 0)
                continue;

            // A block that would not shrink is stored as it is.
            if (source.Length == block.Count)
                source.CopyTo(plain[block.First..]);
            else if (Lz4(source, plain.Slice(block.First, block.Count)) != block.Count)
                throw Corrupt();
        }

        return plain.Length;
    }

    /// <summary>A value has <paramref name="size"/> bytes, and a block so many values, or the default if that is 0.</summary>
    public static int UnpackBitshuffle(
        ReadOnlySpan<byte> packed, Span<byte> plain, Extent wanted, int size, int blockLength, int compression)
    {
        const int DefaultBlockBytes = 8192, LeastDefaultLength = 128;
        if (size is < 1 or > byte.MaxValue || compression is not (Uncompressed or WithLz4 or WithZstandard))
            throw Corrupt();

        bool isFramed = compression != Uncompressed;
        plain = Claim(plain, isFramed ? ReadInt64BigEndian(Take(ref packed, sizeof(long))) : packed.Length);
        if (isFramed)
            blockLength = ReadInt32BigEndian(Take(ref packed, sizeof(int))) / size;
        if (blockLength == 0)
            blockLength = Math.Max(LeastDefaultLength, DefaultBlockBytes / size / 8 * 8);
        if (blockLength < 0 || blockLength % 8 != 0)
            throw Corrupt();

        // Values that do not fill a last group of eight follow the blocks as they are.
        int shuffled = plain.Length / (8 * size) * (8 * size), blockBytes = int.CreateSaturating((long)blockLength * size);
        using var planes = new Pooled<byte>(Math.Min(blockBytes, shuffled));
        foreach (Extent block in new Extent(0, shuffled).CutEvery(blockBytes))
        {
            ReadOnlySpan<byte> source = isFramed ? NextBlock(ref packed) : Take(ref packed, block.Count);
            if (block.Intersect(wanted).Count == 0)
                continue;

            Span<byte> unpacked = planes.Span[..block.Count];
            if (isFramed && (compression == WithLz4 ? Lz4(source, unpacked) : Zstandard(source, unpacked)) != block.Count)
                throw Corrupt();
            Shuffles.UndoBits(isFramed ? unpacked : source, plain[block.First..], size);
        }

        Take(ref packed, plain.Length - shuffled).CopyTo(plain[shuffled..]);
        return plain.Length;
    }

    private static ReadOnlySpan<byte> NextBlock(scoped ref ReadOnlySpan<byte> packed) =>
        Take(ref packed, ReadUInt32BigEndian(Take(ref packed, sizeof(uint))));
}
