using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>Uncompressed TIFF, a page for each slice, with the metadata as ImageJ states it.</summary>
/// <remarks>ImageJ expects the pixels of a stack in one piece, but LibTiff.NET puts a directory after each page.</remarks>
internal sealed class TiffWriter : ISliceEncoder
{
    /// <summary>Room for any directory together with the numbers that do not fit into its entries.</summary>
    private const int DirectoryBytes = 512;

    private const int HeaderBytes = 16;

    private readonly Stream stream;
    private readonly OutputRequest output;
    private readonly TiffEntry[] metadata;

    /// <summary>The further room that the first directory needs for the metadata.</summary>
    private readonly int metadataBytes;

    private readonly bool isBigTiff;

    /// <summary>The file is a BigTIFF if it will be longer than <paramref name="classicLimit"/>.</summary>
    public TiffWriter(Stream stream, OutputRequest output, long classicLimit = uint.MaxValue)
    {
        (this.stream, this.output) = (stream, output);
        metadata = [.. ImageJMetadata.Entries(output)];
        metadataBytes = (metadata.Sum(entry => entry.Value.Length) / DirectoryBytes + 1) * DirectoryBytes;
        isBigTiff = PixelOffset(Shape.Slices) > classicLimit;
    }

    private StackShape Shape => output.Shape;

    public void Begin()
    {
        byte[] signature = isBigTiff ? [.. "II+\0"u8, 8, 0, 0, 0] : [.. "II*\0"u8];
        stream.Write([.. signature, .. Offset(DirectoryOffset(0))]);

        // TIFF demands the order of the tags' numbers.
        for (int page = 0; page < Shape.Slices; page++)
            WriteDirectory(page, [.. Entries(page).Concat(page == 0 ? metadata : []).OrderBy(entry => entry.Tag)]);
        stream.Position = PixelOffset(0);
        stream.SetLength(PixelOffset(0));
    }

    public void Append(int slice, ReadOnlySpan<byte> samples) => stream.Write(samples);

    private long DirectoryOffset(int page) => HeaderBytes + (long)page * DirectoryBytes + (page == 0 ? 0 : metadataBytes);

    private long PixelOffset(int page) => DirectoryOffset(Shape.Slices) + page * output.SliceBytes;

    private byte[] Offset(long value) => BitConverter.GetBytes(value)[..(isBigTiff ? 8 : 4)];

    private TiffEntry[] Entries(int page) =>
    [
        TiffEntry.Long(TiffTag.IMAGEWIDTH, Shape.Columns),
        TiffEntry.Long(TiffTag.IMAGELENGTH, Shape.Rows),
        TiffEntry.Short(TiffTag.BITSPERSAMPLE, output.Bits),
        TiffEntry.Short(TiffTag.COMPRESSION, (int)Compression.NONE),
        TiffEntry.Short(TiffTag.PHOTOMETRIC, (int)Photometric.MINISBLACK),
        new(TiffTag.STRIPOFFSETS, isBigTiff ? TiffType.LONG8 : TiffType.LONG, 1, Offset(PixelOffset(page))),
        TiffEntry.Short(TiffTag.SAMPLESPERPIXEL, 1),
        TiffEntry.Long(TiffTag.ROWSPERSTRIP, Shape.Rows),
        TiffEntry.Long(TiffTag.STRIPBYTECOUNTS, output.SliceBytes),
        TiffEntry.Rational(TiffTag.XRESOLUTION, 1 / (output.PixelSize ?? 1)),
        TiffEntry.Rational(TiffTag.YRESOLUTION, 1 / (output.PixelSize ?? 1)),
        TiffEntry.Short(TiffTag.RESOLUTIONUNIT, (int)ResUnit.NONE),
        TiffEntry.Short(TiffTag.SAMPLEFORMAT, (int)(output.Bits == 16 ? SampleFormat.UINT : SampleFormat.IEEEFP)),
    ];

    private void WriteDirectory(int page, TiffEntry[] entries)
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

        stream.Position = DirectoryOffset(page);
        stream.Write([.. directory, .. Offset(page + 1 < Shape.Slices ? DirectoryOffset(page + 1) : 0), .. overflow]);
    }
}
