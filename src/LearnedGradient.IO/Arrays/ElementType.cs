using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

/// <summary>How one number of an array is stored.</summary>
/// <param name="Kind">NumPy's letter: b for bool, i and u for integers, f for floats.</param>
/// <param name="Size">Its size in bytes.</param>
/// <param name="IsBigEndian">Whether the most significant byte comes first.</param>
internal readonly record struct ElementType(char Kind, int Size, bool IsBigEndian)
{
    private const int ValuesPerRead = 1 << 15;

    public static ElementType Float32 => new('f', sizeof(float), IsBigEndian: false);

    /// <summary>Fills <paramref name="values"/> from the stream. What their type cannot hold becomes infinite.</summary>
    public void Read<T>(Stream stream, Span<T> values)
        where T : INumberBase<T>
    {
        using var buffer = new Pooled<byte>(Math.Min(values.Length, ValuesPerRead) * Size);
        while (!values.IsEmpty)
        {
            int count = Math.Min(values.Length, ValuesPerRead);
            stream.ReadExactly(buffer.Span[..(count * Size)]);
            Decode(buffer.Span, values[..count]);
            values = values[count..];
        }
    }

    /// <summary>Fills <paramref name="values"/> from the first of <paramref name="bytes"/>, which it may reorder.</summary>
    public void Decode<T>(Span<byte> bytes, Span<T> values)
        where T : INumberBase<T>
    {
        bytes = bytes[..(values.Length * Size)];
        if (IsBigEndian)
            Reverse(bytes);

        switch (Kind, Size)
        {
            case ('u', 1):
                Convert<byte, T>(bytes, values);
                break;
            case ('u', 2):
                Convert<ushort, T>(MemoryMarshal.Cast<byte, ushort>(bytes), values);
                break;
            case ('i', 2):
                Convert<short, T>(MemoryMarshal.Cast<byte, short>(bytes), values);
                break;
            case ('u', 4):
                Convert<uint, T>(MemoryMarshal.Cast<byte, uint>(bytes), values);
                break;
            case ('i', 4):
                Convert<int, T>(MemoryMarshal.Cast<byte, int>(bytes), values);
                break;
            case ('f', 4):
                Convert<float, T>(MemoryMarshal.Cast<byte, float>(bytes), values);
                break;
            case ('f', 8):
                Convert<double, T>(MemoryMarshal.Cast<byte, double>(bytes), values);
                break;
            default:
                for (int i = 0; i < values.Length; i++)
                    values[i] = Convert<double, T>(DecodeRare(bytes.Slice(i * Size, Size)));
                break;
        }
    }

    /// <summary>Fills <paramref name="values"/> from the first of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert<TSource, T>(ReadOnlySpan<TSource> source, Span<T> values)
        where TSource : INumberBase<TSource>
        where T : INumberBase<T>
    {
        source = source[..values.Length];
        if (typeof(TSource) == typeof(T))
        {
            Unsafe.BitCast<ReadOnlySpan<TSource>, ReadOnlySpan<T>>(source).CopyTo(values);
            return;
        }

        int done = typeof(TSource) == typeof(ushort) && typeof(T) == typeof(float)
            ? Widen(
                Unsafe.BitCast<ReadOnlySpan<TSource>, ReadOnlySpan<ushort>>(source),
                Unsafe.BitCast<Span<T>, Span<float>>(values))
            : 0;
        for (int i = done; i < values.Length; i++)
            values[i] = Convert<TSource, T>(source[i]);
    }

    /// <summary>NumPy's name for the type.</summary>
    public override string ToString() => Kind switch
    {
        'b' => "bool",
        'i' => $"int{8 * Size}",
        'u' => $"uint{8 * Size}",
        _ => $"float{8 * Size}",
    };

    /// <summary>An integer type is asked for only where the array claims it, so all its values must fit.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Convert<TSource, T>(TSource value)
        where TSource : INumberBase<TSource>
        where T : INumberBase<T>
    {
        T converted = T.CreateTruncating(value);
        return typeof(T) == typeof(float) || typeof(T) == typeof(double) || TSource.CreateTruncating(converted) == value
            ? converted
            : throw new UnusableFileException("Its pages hold different types of number.", "Save them all in one type.");
    }

    /// <summary>Converts whole vectors of what detectors write, and gives the number of values done.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Widen(ReadOnlySpan<ushort> source, Span<float> values)
    {
        int i = 0;
        for (; i + Vector<ushort>.Count <= source.Length; i += Vector<ushort>.Count)
        {
            Vector.Widen(new Vector<ushort>(source[i..]), out Vector<uint> lower, out Vector<uint> upper);
            Vector.ConvertToSingle(Vector.AsVectorInt32(lower)).CopyTo(values[i..]);
            Vector.ConvertToSingle(Vector.AsVectorInt32(upper)).CopyTo(values[(i + Vector<float>.Count)..]);
        }

        return i;
    }

    private void Reverse(Span<byte> bytes)
    {
        if (Size == sizeof(ushort))
        {
            ReverseEndianness(MemoryMarshal.Cast<byte, ushort>(bytes), MemoryMarshal.Cast<byte, ushort>(bytes));
        }
        else if (Size == sizeof(uint))
        {
            ReverseEndianness(MemoryMarshal.Cast<byte, uint>(bytes), MemoryMarshal.Cast<byte, uint>(bytes));
        }
        else
        {
            for (int start = 0; start < bytes.Length; start += Size)
                bytes.Slice(start, Size).Reverse();
        }
    }

    private double DecodeRare(ReadOnlySpan<byte> bytes) => (Kind, Size) switch
    {
        ('b', _) => bytes[0] == 0 ? 0d : 1d,
        ('i', 1) => (sbyte)bytes[0],
        ('i', 8) => ReadInt64LittleEndian(bytes),
        ('u', 8) => ReadUInt64LittleEndian(bytes),
        ('f', 2) => (double)ReadHalfLittleEndian(bytes),
        _ => DecodeLongDouble(bytes),
    };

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
