using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>The checksum of gzip and zip, which .NET computes only inside its own streams.</summary>
internal static class Crc32
{
    private const uint Polynomial = 0xEDB88320;

    /// <summary>At <c>256 n + b</c>, the remainder of byte b followed by n zeros, so that eight bytes go in one step.</summary>
    private static readonly uint[] Remainders = [.. Enumerable.Range(0, 8 * 256).Select(i => Remainder((byte)i, i / 256))];

    /// <summary>The checksum of some earlier bytes, 0 for none, followed by these.</summary>
    public static uint Extend(uint checksum, ReadOnlySpan<byte> bytes)
    {
        uint[] table = Remainders;
        uint crc = ~checksum;
        foreach (ulong word in MemoryMarshal.Cast<byte, ulong>(bytes))
        {
            ulong mixed = word ^ crc;
            crc = table[7 * 256 + (byte)mixed] ^ table[6 * 256 + (byte)(mixed >> 8)]
                ^ table[5 * 256 + (byte)(mixed >> 16)] ^ table[4 * 256 + (byte)(mixed >> 24)]
                ^ table[3 * 256 + (byte)(mixed >> 32)] ^ table[2 * 256 + (byte)(mixed >> 40)]
                ^ table[1 * 256 + (byte)(mixed >> 48)] ^ table[(byte)(mixed >> 56)];
        }

        foreach (byte value in bytes[^(bytes.Length % sizeof(ulong))..])
            crc = table[(byte)(crc ^ value)] ^ (crc >> 8);
        return ~crc;
    }

    private static uint Remainder(byte value, int zeros)
    {
        uint remainder = value;
        for (int bit = 0; bit < 8 * (zeros + 1); bit++)
            remainder = (remainder >> 1) ^ ((remainder & 1) * Polynomial);
        return remainder;
    }
}
