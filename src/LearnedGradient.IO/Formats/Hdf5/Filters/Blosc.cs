using static System.Buffers.Binary.BinaryPrimitives;
using static LearnedGradient.IO.Codecs;

namespace LearnedGradient.IO;

/// <summary>Blosc's first format: a header, the start of each block, and blocks that were shuffled and then packed.</summary>
internal static class Blosc
{
    private const int HeaderBytes = 16, LastVersion = 2;
    private const int ByteShuffled = 1, Stored = 2, BitShuffled = 4, NotSplit = 0x10;
    private const int MostStreams = 16, LeastStreamBytes = 128;

    /// <summary>Blocks with no wanted byte are passed over. Gives the length.</summary>
    public static int Unpack(ReadOnlySpan<byte> packed, Span<byte> plain, Extent wanted)
    {
        ReadOnlySpan<byte> starts = packed, header = Take(ref starts, HeaderBytes);
        (int flags, int size, int blockBytes) = (header[2], header[3], ReadInt32LittleEndian(header[8..]));
        plain = Claim(plain, ReadInt32LittleEndian(header[4..]));
        if (header[0] > LastVersion || size == 0 || blockBytes < 1)
            throw Corrupt();

        if ((flags & Stored) != 0)
        {
            Take(ref starts, plain.Length).CopyTo(plain);
            return plain.Length;
        }

        // Each plane of a whole block may have been packed as a stream of its own.
        bool isSplit = (flags & NotSplit) == 0 && size <= MostStreams && blockBytes / size >= LeastStreamBytes;
        using var scratch = new Pooled<byte>(Math.Min(blockBytes, plain.Length));
        foreach (Extent block in new Extent(0, plain.Length).CutEvery(blockBytes))
        {
            ReadOnlySpan<byte> source = packed;
            Take(ref source, ReadInt32LittleEndian(Take(ref starts, sizeof(int))));
            if (block.Intersect(wanted).Count == 0)
                continue;

            Span<byte> planes = scratch.Span[..block.Count];
            UnpackStreams(source, planes, isSplit && block.Count == blockBytes ? size : 1, codec: flags >> 5);
            Unshuffle(planes, plain[block.First..], flags, size);
        }

        return plain.Length;
    }

    private static void UnpackStreams(ReadOnlySpan<byte> source, Span<byte> planes, int streams, int codec)
    {
        int length = planes.Length % streams == 0 ? planes.Length / streams : throw Corrupt();
        for (int stream = 0; stream < streams; stream++)
        {
            ReadOnlySpan<byte> packed = Take(ref source, ReadInt32LittleEndian(Take(ref source, sizeof(int))));
            Span<byte> plain = planes.Slice(stream * length, length);
            if (packed.Length == length)
                packed.CopyTo(plain);
            else if (Decompress(codec, packed, plain) != length)
                throw Corrupt();
        }
    }

    private static int Decompress(int codec, ReadOnlySpan<byte> packed, Span<byte> plain) => codec switch
    {
        0 => Lzf.UnpackBloscLz(packed, plain),
        1 => Lz4(packed, plain),
        2 => throw new UnusableFileException(
            "The data are packed by Blosc with Snappy, which cannot be read.", "Save them with Blosc's LZ4 or Zstandard."),
        3 => Inflate(packed, plain),
        4 => Zstandard(packed, plain),
        _ => throw Corrupt(),
    };

    /// <summary>Blosc shuffles the bits only of a block whose values come in whole groups of eight.</summary>
    private static void Unshuffle(ReadOnlySpan<byte> planes, Span<byte> values, int flags, int size)
    {
        int count = planes.Length / size;
        if ((flags & ByteShuffled) != 0 && size > 1)
        {
            Shuffles.UndoBytes(planes, values, size);
            return;
        }

        int shuffled = (flags & BitShuffled) != 0 && count % 8 == 0 ? count * size : 0;
        Shuffles.UndoBits(planes[..shuffled], values, size);
        planes[shuffled..].CopyTo(values[shuffled..]);
    }
}
