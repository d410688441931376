using System.Buffers.Binary;
using static System.BitConverter;
using static LearnedGradient.IO.Codecs;

namespace LearnedGradient.IO;

/// <summary>HDF5's scale-offset filter: each value less the chunk's minimum, in as few bits as the chunk needs.</summary>
internal static class ScaleOffset
{
    private const int HeaderBytes = 21, MinimumAt = 5;

    public static int Unpack(ReadOnlySpan<byte> packed, Span<byte> plain, int[] settings)
    {
        if (settings is not [_, var scale, > 0 and var count, var isFloat, var size, _, var isBigEndian, var hasFill, _, _, ..]
            || (isFloat, size) is not ((0, 1 or 2 or 4 or 8) or (1, 4 or 8)))
            throw Corrupt();

        // Integers that were told to keep all their bits are left alone.
        plain = Claim(plain, (long)count * size);
        if (isFloat == 0 && scale == 8 * size)
        {
            Take(ref packed, plain.Length).CopyTo(plain);
            return plain.Length;
        }

        ReadOnlySpan<byte> header = Take(ref packed, HeaderBytes);
        int bits = BinaryPrimitives.ReadInt32LittleEndian(header);
        if (bits < 0 || bits > 8 * size || (long)count * bits > 8L * packed.Length)
            throw Corrupt();

        ulong minimum = BinaryPrimitives.ReadUInt64LittleEndian(header[MinimumAt..]);
        ulong fill = (uint)settings[8] | (ulong)(uint)settings[9] << 32, allOnes = (1UL << bits) - 1;
        double factor = Math.Pow(10, scale);
        for (int i = 0; i < count; i++)
        {
            ulong code = bits == 8 * size ? Whole(packed.Slice(i * size, size)) : Bits(packed, (long)i * bits, bits);
            ulong value =
                bits == 8 * size ? code
                : hasFill != 0 && code == allOnes ? fill
                : isFloat == 0 ? code + minimum
                : size == 4 ? SingleToUInt32Bits(code / (float)factor + UInt32BitsToSingle((uint)minimum))
                : DoubleToUInt64Bits(code / factor + UInt64BitsToDouble(minimum));
            for (int place = 0; place < size; place++)
                plain[i * size + (isBigEndian != 0 ? size - 1 - place : place)] = (byte)(value >> 8 * place);
        }

        return plain.Length;
    }

    private static ulong Whole(ReadOnlySpan<byte> bytes)
    {
        ulong value = 0;
        for (int place = 0; place < bytes.Length; place++)
            value |= (ulong)bytes[place] << 8 * place;
        return value;
    }

    /// <summary>The most significant bit comes first.</summary>
    private static ulong Bits(ReadOnlySpan<byte> bytes, long start, int count)
    {
        UInt128 window = 0;
        long end = start + count;
        foreach (byte next in bytes[(int)(start / 8)..(int)((end + 7) / 8)])
            window = window << 8 | next;
        return (ulong)(window >> (int)(-end & 7)) & ((1UL << count) - 1);
    }
}
