using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The bits of JPEG-LS's coded data, where the byte after 0xFF has only seven, and an eighth makes a marker.</summary>
internal ref struct JpegLsBitReader(ReadOnlySpan<byte> data)
{
    private ReadOnlySpan<byte> rest = data;
    private bool isAfterFF;

    // The next bits, from the top down, and how many of them are real.
    private ulong buffer;
    private int count;

    /// <summary>Consumes the coded data before the next marker. Without one, the frame has been cut short.</summary>
    public static JpegLsBitReader UpToMarker(scoped ref ReadOnlySpan<byte> data)
    {
        for (int end = 0; end + 1 < data.Length; end++)
        {
            if (data[end] == 0xFF && data[end + 1] >= 0x80)
            {
                var reader = new JpegLsBitReader(data[..end]);
                data = data[end..];
                return reader;
            }
        }

        throw JpegMarkers.Malformed();
    }

    /// <summary>Reads a number of up to 32 bits.</summary>
    public long Read(int bits)
    {
        Fill();
        long value = bits == 0 ? 0 : (long)(buffer >> (64 - bits));
        Skip(bits);
        return value;
    }

    /// <summary>Counts the zeros before the next one, and consumes both.</summary>
    public int ReadUnary()
    {
        Fill();
        int zeros = BitOperations.LeadingZeroCount(buffer);
        Skip(zeros + 1);
        return zeros;
    }

    private void Fill()
    {
        for (; count < 56 && rest is [var next, ..]; rest = rest[1..])
        {
            count += isAfterFF ? 7 : 8;
            buffer |= (ulong)next << (64 - count);
            isAfterFF = next == 0xFF;
        }
    }

    private void Skip(int bits)
    {
        if (bits > count)
            throw JpegMarkers.Malformed();
        buffer <<= bits;
        count -= bits;
    }
}
