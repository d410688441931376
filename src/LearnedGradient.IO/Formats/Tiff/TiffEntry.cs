using System.Text;
using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>A field of a TIFF directory, with its value in little-endian bytes.</summary>
internal readonly record struct TiffEntry(TiffTag Tag, TiffType Type, int Count, byte[] Value)
{
    public static TiffEntry Short(TiffTag tag, int value) => new(tag, TiffType.SHORT, 1, BitConverter.GetBytes((ushort)value));

    public static TiffEntry Long(TiffTag tag, long value) => new(tag, TiffType.LONG, 1, BitConverter.GetBytes((uint)value));

    public static TiffEntry Text(TiffTag tag, string text) =>
        new(tag, TiffType.ASCII, text.Length + 1, Encoding.ASCII.GetBytes(text + '\0'));

    public static TiffEntry Rational(TiffTag tag, double value)
    {
        // The largest power of ten that keeps both parts within 31 bits.
        double denominator = Math.Pow(10, Math.Clamp(Math.Floor(Math.Log10(int.MaxValue / value)), 0, 9));
        int numerator = Math.Max(1, (int)Math.Round(value * denominator));
        byte[] parts = [.. BitConverter.GetBytes(numerator), .. BitConverter.GetBytes((int)denominator)];
        return new(tag, TiffType.RATIONAL, 1, parts);
    }
}
