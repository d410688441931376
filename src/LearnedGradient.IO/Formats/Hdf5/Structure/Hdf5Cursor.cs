using System.Text;

namespace LearnedGradient.IO;

/// <summary>Reads the little-endian fields of one structure in turn. A field beyond its end means a damaged file.</summary>
/// <param name="file">Says how wide addresses and lengths are.</param>
/// <param name="bytes">The structure.</param>
/// <param name="address">Where the structure lies in the file.</param>
internal sealed class Hdf5Cursor(Hdf5Reader file, ReadOnlyMemory<byte> bytes, long address)
{
    /// <summary>A field of all ones: an address that leads nowhere, or a length without limit.</summary>
    public const long None = -1;

    private int position;

    public int Remaining => bytes.Length - position;

    /// <summary>The address of the next field.</summary>
    public long Here => address + position;

    public int Byte() => Bytes(1)[0];

    public int UInt16() => (int)Unsigned(2);

    public long UInt32() => Unsigned(4);

    public long Address() => UnsignedOrNone(file.AddressSize);

    public long Length() => Unsigned(file.LengthSize);

    public long Unsigned(int size) => long.CreateSaturating(Raw(size));

    public long UnsignedOrNone(int size) =>
        Raw(size) is var value && value == ulong.MaxValue >> (64 - 8 * size) ? None : long.CreateSaturating(value);

    public long[] Many(int count, int size)
    {
        long[] values = new long[count];
        for (int i = 0; i < count; i++)
            values[i] = UnsignedOrNone(size);
        return values;
    }

    public ReadOnlySpan<byte> Bytes(long count) => Advance(count).Span;

    /// <summary>The text in a field of so many bytes, without its padding.</summary>
    public string Text(long count)
    {
        ReadOnlySpan<byte> text = Bytes(count);
        return Encoding.UTF8.GetString(text.IndexOf((byte)0) is >= 0 and var end ? text[..end] : text);
    }

    public string TerminatedText() => Text(bytes.Span[position..].IndexOf((byte)0) is >= 0 and var end ? end + 1 : -1);

    /// <summary>The next bytes, as a structure of their own.</summary>
    public Hdf5Cursor Part(long count) => new(file, Advance(count), Here - count);

    /// <summary>What remains, to be read without moving this cursor.</summary>
    public Hdf5Cursor Copy() => new(file, bytes[position..], Here);

    public Hdf5Cursor Skip(long count)
    {
        Advance(count);
        return this;
    }

    public Hdf5Cursor After(ReadOnlySpan<byte> signature) => Bytes(signature.Length).SequenceEqual(signature)
        ? this
        : throw UnusableFileException.Damaged($"its {Encoding.ASCII.GetString(signature)} block is not where it should be");

    private ulong Raw(int size)
    {
        ReadOnlySpan<byte> field = Bytes(size is >= 0 and <= sizeof(ulong) ? size : -1);
        ulong value = 0;
        for (int i = field.Length - 1; i >= 0; i--)
            value = value << 8 | field[i];
        return value;
    }

    private ReadOnlyMemory<byte> Advance(long count)
    {
        if ((ulong)count > (ulong)Remaining)
            throw UnusableFileException.Damaged("a description has an impossible size");

        position += (int)count;
        return bytes.Slice(position - (int)count, (int)count);
    }
}
