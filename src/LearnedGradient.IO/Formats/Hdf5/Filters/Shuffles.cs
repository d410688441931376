using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>Undoes the regrouping of values into planes, one for each of their bytes or bits, which pack better.</summary>
internal static class Shuffles
{
    /// <summary>Bytes that do not make up a whole value stay as they are. Gives the length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int UndoBytes(ReadOnlySpan<byte> planes, Span<byte> values, int size)
    {
        values = Codecs.Claim(values, planes.Length);
        int count = size > 0 ? planes.Length / size : throw Codecs.Corrupt();
        int done = size == 2 ? Interleave(planes[..count], planes[count..], MemoryMarshal.Cast<byte, ushort>(values)) : 0;
        for (int plane = 0; plane < size && done < count; plane++)
        {
            ReadOnlySpan<byte> source = planes.Slice(plane * count, count);
            for (int i = done; i < source.Length; i++)
                values[i * size + plane] = source[i];
        }

        planes[(count * size)..].CopyTo(values[(count * size)..]);
        return planes.Length;
    }

    /// <summary>For a multiple of eight values. Bit 0 of a plane's first byte belongs to the first value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void UndoBits(ReadOnlySpan<byte> planes, Span<byte> values, int size)
    {
        using var bytePlanes = new Pooled<byte>(planes.Length);
        int groups = planes.Length / size / 8;
        for (int plane = 0; plane < size; plane++)
        {
            ReadOnlySpan<byte> bits = planes.Slice(plane * 8 * groups, 8 * groups);
            Span<byte> bytes = bytePlanes.Span[(plane * 8 * groups)..];
            for (int group = 0; group < groups; group++)
            {
                ulong square = 0;
                for (int bit = 0; bit < 8; bit++)
                    square |= (ulong)bits[bit * groups + group] << (8 * bit);
                BinaryPrimitives.WriteUInt64LittleEndian(bytes[(8 * group)..], Transpose(square));
            }
        }

        UndoBytes(bytePlanes.Span, values, size);
    }

    /// <summary>Mirrors 8 x 8 bits in their diagonal, by exchanging the off-diagonal quarters of ever larger squares.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Transpose(ulong square) =>
        Exchange(Exchange(Exchange(square, 0x00AA00AA00AA00AA, 7), 0x0000CCCC0000CCCC, 14), 0x00000000F0F0F0F0, 28);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Exchange(ulong bits, ulong lower, int distance)
    {
        ulong difference = (bits ^ bits >> distance) & lower;
        return bits ^ difference ^ difference << distance;
    }

    /// <summary>Joins whole vectors of low and high bytes, and gives the number of values done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Interleave(ReadOnlySpan<byte> low, ReadOnlySpan<byte> high, Span<ushort> values)
    {
        int i = 0;
        for (; i + Vector<byte>.Count <= low.Length; i += Vector<byte>.Count)
        {
            (Vector<byte> lows, Vector<byte> highs) = (new(low[i..]), new(high[i..]));
            (Vector.WidenLower(lows) | Vector.WidenLower(highs) << 8).CopyTo(values[i..]);
            (Vector.WidenUpper(lows) | Vector.WidenUpper(highs) << 8).CopyTo(values[(i + Vector<ushort>.Count)..]);
        }

        return i;
    }
}
