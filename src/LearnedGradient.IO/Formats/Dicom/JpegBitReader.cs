namespace LearnedGradient.IO;

/// <summary>The bits of JPEG's coded data, where a zero follows each 0xFF byte, and any other follower makes a marker.</summary>
internal ref struct JpegBitReader(ReadOnlySpan<byte> data)
{
    private ReadOnlySpan<byte> rest = data;

    // The next bits, from the top down, and how many of them are real.
    private ulong buffer;
    private int count;

    /// <summary>The next 16 bits, with zeros for any that lie beyond the data.</summary>
    public int Peek16()
    {
        while (count < 16 && rest is [not 0xFF, ..] or [0xFF, 0, ..])
        {
            buffer |= (ulong)rest[0] << (56 - count);
            count += 8;
            rest = rest[(rest[0] == 0xFF ? 2 : 1)..];
        }
        return (int)(buffer >> 48);
    }

    /// <summary>Consumes bits that <see cref="Peek16"/> showed.</summary>
    public void Skip(int bits)
    {
        if (bits > count)
            throw JpegMarkers.Malformed();
        buffer <<= bits;
        count -= bits;
    }

    /// <summary>Drops the padding after an interval, and consumes the marker that ends it.</summary>
    public void Restart(int interval)
    {
        (buffer, count) = (0, 0);
        JpegMarkers.ReadRestart(ref rest, interval);
    }
}
