using System.Numerics;
using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

/// <summary>How one number of an array is stored.</summary>
/// <param name="Kind">NumPy's letter: b for bool, i and u for integers, f for floats.</param>
/// <param name="Size">Its size in bytes.</param>
/// <param name="IsBigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct ElementType(char Kind, int Size, bool IsBigEndian)
{
    private const int ValuesPerRead = 2048;

    /// <summary>Fills <paramref name="values"/> from the stream. What their type cannot hold becomes infinite.</summary>
    public void Read<T>(Stream stream, Span<T> values)
        where T : INumberBase<T>
    {
        Span<byte> buffer = stackalloc byte[Math.Min(values.Length, ValuesPerRead) * Size];
        while (!values.IsEmpty)
        {
            int count = Math.Min(values.Length, ValuesPerRead);
            stream.ReadExactly(buffer[..(count * Size)]);
            Decode(buffer, values[..count]);
            values = values[count..];
        }
    }

    /// <summary>Fills <paramref name="values"/> from the first of <paramref name="bytes"/>, which it may reorder.</summary>
    public void Decode<T>(Span<byte> bytes, Span<T> values)
        where T : INumberBase<T>
    {
        // The types that detectors and most programs write get a loop with no decisions in it.
        if (this is ('f', 4, false))
        {
            Convert<float, T>(MemoryMarshal.Cast<byte, float>(bytes), values);
        }
        else if (this is ('u', 2, false))
        {
            Convert<ushort, T>(MemoryMarshal.Cast<byte, ushort>(bytes), values);
        }
        else
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = T.CreateTruncating(Decode(bytes.Slice(i * Size, Size)));
        }
    }

    /// <summary>Fills <paramref name="values"/> from the first of <paramref name="source"/>.</summary>
    public static void Convert<TSource, T>(ReadOnlySpan<TSource> source, Span<T> values)
        where TSource : INumberBase<TSource>
        where T : INumberBase<T>
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = T.CreateTruncating(source[i]);
    }

    /// <summary>NumPy's name for the type.</summary>
    public override string ToString() => Kind switch
    {
        'b' => "bool",
        'i' => $"int{8 * Size}",
        'u' => $"uint{8 * Size}",
        _ => $"float{8 * Size}",
    };

    private double Decode(Span<byte> bytes)
    {
        if (IsBigEndian)
            bytes.Reverse();

        return (Kind, Size) switch
        {
            ('b', _) => bytes[0] == 0 ? 0d : 1d,
            ('i', 1) => (sbyte)bytes[0],
            ('i', 2) => ReadInt16LittleEndian(bytes),
            ('i', 4) => ReadInt32LittleEndian(bytes),
            ('i', 8) => ReadInt64LittleEndian(bytes),
            ('u', 1) => bytes[0],
            ('u', 2) => ReadUInt16LittleEndian(bytes),
            ('u', 4) => ReadUInt32LittleEndian(bytes),
            ('u', 8) => ReadUInt64LittleEndian(bytes),
            ('f', 2) => (double)ReadHalfLittleEndian(bytes),
            ('f', 4) => ReadSingleLittleEndian(bytes),
            ('f', 8) => ReadDoubleLittleEndian(bytes),
            _ => DecodeLongDouble(bytes),
        };
    }

    /// <summary>The 80-bit float of x86, which NumPy pads to 12 or 16 bytes.</summary>
    private static double DecodeLongDouble(ReadOnlySpan<byte> bytes)
    {
        const int Bias = 16383, FractionBits = 63, NotFinite = 0x7FFF;
        ulong significand = ReadUInt64LittleEndian(bytes);
        short signAndExponent = ReadInt16LittleEndian(bytes[8..]);
        int exponent = signAndExponent & NotFinite;

        // The leading bit is stored. When it is wrong, this is another platform's long double, which has the same type code.
        bool isValid = (significand >> FractionBits == 1) == (exponent != 0);
        if (!isValid || (exponent == NotFinite && significand << 1 != 0))
            return double.NaN;

        return Math.CopySign(Math.ScaleB(significand, exponent - Bias - FractionBits), signAndExponent);
    }
}
