using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using BitMiracle.LibTiff.Classic;
using static System.Runtime.InteropServices.MemoryMarshal;

namespace LearnedGradient.IO;

/// <summary>Turns an unpacked row of a strip or tile into numbers.</summary>
internal static class TiffRow
{
    /// <summary>Fills <paramref name="values"/> from a column of the row on. It overwrites the row.</summary>
    public static void Decode<T>(TiffPage page, Span<byte> row, int firstColumn, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        int size = page.Element.Size;
        if (page.Predictor == Predictor.FLOATINGPOINT)
            GatherBytes(row, size);
        else if (page.Element.IsBigEndian)
            SwapBytes(row, size);

        if (page.Predictor == Predictor.HORIZONTAL)
            AddUp(row, size);

        Convert(page.Element with { IsBigEndian = false }, row[(firstColumn * size)..], values);
    }

    private static void SwapBytes(Span<byte> row, int size)
    {
        if (size == 2)
            BinaryPrimitives.ReverseEndianness(Cast<byte, ushort>(row), Cast<byte, ushort>(row));
        else if (size == 4)
            BinaryPrimitives.ReverseEndianness(Cast<byte, uint>(row), Cast<byte, uint>(row));
        else if (size == 8)
            BinaryPrimitives.ReverseEndianness(Cast<byte, ulong>(row), Cast<byte, ulong>(row));
    }

    /// <summary>The horizontal predictor stores each word as its difference from the one before.</summary>
    private static void AddUp(Span<byte> row, int size)
    {
        if (size == 1)
            AddUp(row);
        else if (size == 2)
            AddUp(Cast<byte, ushort>(row));
        else if (size == 4)
            AddUp(Cast<byte, uint>(row));
        else
            AddUp(Cast<byte, ulong>(row));
    }

    private static void AddUp<TWord>(Span<TWord> words)
        where TWord : IBinaryInteger<TWord>
    {
        TWord sum = TWord.Zero;
        foreach (ref TWord word in words)
            word = sum += word;
    }

    /// <summary>The predictor for floats stores the highest byte of all values, then the next, all as differences.</summary>
    private static void GatherBytes(Span<byte> row, int size)
    {
        AddUp(row);
        byte[] planes = ArrayPool<byte>.Shared.Rent(row.Length);
        row.CopyTo(planes);
        for (int place = size - 1, next = 0; place >= 0; place--)
        {
            for (int i = place; i < row.Length; i += size)
                row[i] = planes[next++];
        }

        ArrayPool<byte>.Shared.Return(planes);
    }

    private static void Convert<T>(ElementType element, Span<byte> bytes, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        switch (element.Kind, element.Size)
        {
            case ('f', 4) when typeof(T) == typeof(float):
                Cast<byte, T>(bytes)[..values.Length].CopyTo(values);
                break;
            case ('u', 2) when typeof(T) == typeof(float):
                Widen(Cast<byte, ushort>(bytes), Cast<T, float>(values));
                break;
            case ('u', 1):
                ElementType.Convert<byte, T>(bytes, values);
                break;
            case ('i', 2):
                ElementType.Convert<short, T>(Cast<byte, short>(bytes), values);
                break;
            case ('i', 4):
                ElementType.Convert<int, T>(Cast<byte, int>(bytes), values);
                break;
            case ('u', 4):
                ElementType.Convert<uint, T>(Cast<byte, uint>(bytes), values);
                break;
            case ('f', 8):
                ElementType.Convert<double, T>(Cast<byte, double>(bytes), values);
                break;
            default:
                element.Decode(bytes, values);
                break;
        }
    }

    /// <summary>Nearly every detector writes this type.</summary>
    private static void Widen(ReadOnlySpan<ushort> counts, Span<float> values)
    {
        int done = 0;
        for (; done + Vector<ushort>.Count <= values.Length; done += Vector<ushort>.Count)
        {
            Vector.Widen(new Vector<ushort>(counts[done..]), out Vector<uint> low, out Vector<uint> high);
            Vector.ConvertToSingle(Vector.AsVectorInt32(low)).CopyTo(values[done..]);
            Vector.ConvertToSingle(Vector.AsVectorInt32(high)).CopyTo(values[(done + Vector<float>.Count)..]);
        }

        ElementType.Convert(counts[done..], values[done..]);
    }
}
