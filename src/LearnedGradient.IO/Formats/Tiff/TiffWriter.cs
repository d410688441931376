using System.Runtime.InteropServices;
using System.Text;
using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>Uncompressed float32 TIFF, a page for each slice, with the pixel size as ImageJ states it.</summary>
/// <remarks>ImageJ expects the pixels of a stack in one piece, but LibTiff.NET puts a directory after each page.</remarks>
internal sealed class TiffWriter : AtomicSliceWriter
{
    /// <summary>Room for any directory together with the values that do not fit into its entries.</summary>
    private const int DirectoryBytes = 512;

    private const int HeaderBytes = 16;

    private readonly bool isBigTiff;

    /// <summary>Starts a file, which is a BigTIFF if it will be longer than <paramref name="classicLimit"/>.</summary>
    public TiffWriter(string path, StackShape shape, double? pixelSize, string? lengthUnit, long classicLimit = uint.MaxValue)
        : base(path, shape)
    {
        isBigTiff = PixelOffset(shape.Slices) > classicLimit;
        byte[] signature = isBigTiff ? [.. "II+\0"u8, 8, 0, 0, 0] : [.. "II*\0"u8];
        Stream.Write([.. signature, .. Offset(DirectoryOffset(0))]);
        for (int page = 0; page < shape.Slices; page++)
            WriteDirectory(page, [.. Entries(page, pixelSize, lengthUnit)]);
        Stream.Position = PixelOffset(0);
    }

    private long PageBytes => (long)Shape.SliceLength * sizeof(float);

    protected override void Append(ReadOnlySpan<float> values) => Stream.Write(MemoryMarshal.AsBytes(values));

    private static long DirectoryOffset(int page) => HeaderBytes + (long)page * DirectoryBytes;

    private long PixelOffset(int page) => DirectoryOffset(Shape.Slices) + page * PageBytes;

    private byte[] Offset(long value) => BitConverter.GetBytes(value)[..(isBigTiff ? 8 : 4)];

    /// <summary>In the order of their tags' numbers, as TIFF demands.</summary>
    private IEnumerable<Entry> Entries(int page, double? pixelSize, string? lengthUnit)
    {
        yield return Entry.Long(TiffTag.IMAGEWIDTH, Shape.Columns);
        yield return Entry.Long(TiffTag.IMAGELENGTH, Shape.Rows);
        yield return Entry.Short(TiffTag.BITSPERSAMPLE, 32);
        yield return Entry.Short(TiffTag.COMPRESSION, (int)Compression.NONE);
        yield return Entry.Short(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK);
        if (page == 0)
            yield return Entry.Text(TiffTag.IMAGEDESCRIPTION, ImageJDescription(pixelSize, lengthUnit));
        yield return new Entry(TiffTag.STRIPOFFSETS, isBigTiff ? TiffType.LONG8 : TiffType.LONG, 1, Offset(PixelOffset(page)));
        yield return Entry.Short(TiffTag.SAMPLESPERPIXEL, 1);
        yield return Entry.Long(TiffTag.ROWSPERSTRIP, Shape.Rows);
        yield return Entry.Long(TiffTag.STRIPBYTECOUNTS, PageBytes);
        yield return Entry.Rational(TiffTag.XRESOLUTION, 1 / (pixelSize ?? 1));
        yield return Entry.Rational(TiffTag.YRESOLUTION, 1 / (pixelSize ?? 1));
        yield return Entry.Short(TiffTag.RESOLUTIONUNIT, (int)ResUnit.NONE);
        yield return Entry.Short(TiffTag.SAMPLEFORMAT, (int)SampleFormat.IEEEFP);
    }

    private string ImageJDescription(double? pixelSize, string? lengthUnit)
    {
        string description = $"ImageJ=1.11a\nimages={Shape.Slices}\nslices={Shape.Slices}\n";
        if (pixelSize is null)
            return description;

        // Without some unit ImageJ ignores the resolution.
        string unit = LengthUnits.InMillimetres(lengthUnit) switch
        {
            1e-3 => "micron",
            null => "unit",
            _ => lengthUnit!.Trim(),
        };
        return description + FormattableString.Invariant($"unit={unit}\nspacing={pixelSize}\n");
    }

    private void WriteDirectory(int page, Entry[] entries)
    {
        (int countBytes, int fieldBytes) = isBigTiff ? (8, 8) : (2, 4);
        long overflowStart = DirectoryOffset(page) + countBytes + entries.Length * (4 + 2 * fieldBytes) + fieldBytes;
        List<byte> directory = [.. Offset(entries.Length)[..countBytes]], overflow = [];
        foreach ((TiffTag tag, TiffType type, int count, byte[] value) in entries)
        {
            directory.AddRange([.. BitConverter.GetBytes((ushort)tag), .. BitConverter.GetBytes((ushort)type), .. Offset(count)]);
            if (value.Length <= fieldBytes)
            {
                directory.AddRange([.. value, .. new byte[fieldBytes - value.Length]]);
            }
            else
            {
                directory.AddRange(Offset(overflowStart + overflow.Count));
                overflow.AddRange([.. value, .. new byte[value.Length % 2]]);
            }
        }

        Stream.Position = DirectoryOffset(page);
        Stream.Write([.. directory, .. Offset(page + 1 < Shape.Slices ? DirectoryOffset(page + 1) : 0), .. overflow]);
    }

    private readonly record struct Entry(TiffTag Tag, TiffType Type, int Count, byte[] Value)
    {
        public static Entry Short(TiffTag tag, int value) => new(tag, TiffType.SHORT, 1, BitConverter.GetBytes((ushort)value));

        public static Entry Long(TiffTag tag, long value) => new(tag, TiffType.LONG, 1, BitConverter.GetBytes((uint)value));

        public static Entry Text(TiffTag tag, string text) =>
            new(tag, TiffType.ASCII, text.Length + 1, Encoding.ASCII.GetBytes(text + '\0'));

        public static Entry Rational(TiffTag tag, double value)
        {
            // The largest power of ten that keeps both parts within 31 bits.
            double denominator = Math.Pow(10, Math.Clamp(Math.Floor(Math.Log10(int.MaxValue / value)), 0, 9));
            int numerator = Math.Max(1, (int)Math.Round(value * denominator));
            byte[] parts = [.. BitConverter.GetBytes(numerator), .. BitConverter.GetBytes((int)denominator)];
            return new(tag, TiffType.RATIONAL, 1, parts);
        }
    }
}
