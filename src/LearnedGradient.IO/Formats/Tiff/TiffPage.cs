using System.Numerics;
using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>One greyscale image of a TIFF file, whose directory lies at <paramref name="Offset"/>.</summary>
internal readonly record struct TiffPage(long Offset, int Rows, int Columns, ElementType Element)
{
    /// <summary>Describes the page at an offset, or gives null if it is only a thumbnail of another.</summary>
    public static TiffPage? At(Tiff tiff, long offset)
    {
        TurnTo(tiff, offset);
        if ((Field(tiff, TiffTag.SUBFILETYPE) & (int)FileType.REDUCEDIMAGE) != 0)
            return null;

        var compression = (Compression)Field(tiff, TiffTag.COMPRESSION);
        if (!tiff.IsCodecConfigured(compression))
            throw new UnusableFileException($"TIFF compression {compression} cannot be read.", "Use deflate, LZW or none.");

        int bits = Field(tiff, TiffTag.BITSPERSAMPLE);
        char kind = ((SampleFormat)Field(tiff, TiffTag.SAMPLEFORMAT), bits) switch
        {
            (SampleFormat.UINT or SampleFormat.VOID, 8 or 16 or 32 or 64) => 'u',
            (SampleFormat.INT, 8 or 16 or 32 or 64) => 'i',
            (SampleFormat.IEEEFP, 16 or 32 or 64) => 'f',
            var (format, _) => throw new UnusableFileException(
                $"Pixels of {bits} bits and type {format} cannot be read.", "Save them as 16-bit integers or 32-bit floats."),
        };

        // LibTiff.NET delivers this machine's byte order.
        var element = new ElementType(kind, bits / 8, IsBigEndian: false);
        return new TiffPage(offset, Field(tiff, TiffTag.IMAGELENGTH), Field(tiff, TiffTag.IMAGEWIDTH), element);
    }

    public static int Field(Tiff tiff, TiffTag tag) => tiff.GetFieldDefaulted(tag)?[0].ToInt() ?? 0;

    /// <summary>Decodes only the strips or tiles that hold the rows and columns of the box.</summary>
    public void Read<T>(Tiff tiff, Box box, Span<T> values)
        where T : unmanaged, INumberBase<T>
    {
        TurnTo(tiff, Offset);
        (int height, int width) = tiff.IsTiled()
            ? (Field(tiff, TiffTag.TILELENGTH), Field(tiff, TiffTag.TILEWIDTH))
            : ((int)Math.Min((uint)Field(tiff, TiffTag.ROWSPERSTRIP), Rows), Columns);
        Decoding.RequireImageSize(height, width);

        byte[] piece = new byte[height * width * Element.Size];
        foreach (Extent rows in box.Rows.CutEvery(height))
        {
            foreach (Extent columns in box.Columns.CutEvery(width))
            {
                if (ReadPiece(tiff, rows.Start, columns.Start, piece) < ((rows.End - 1) % height + 1) * width * Element.Size)
                    throw UnusableFileException.Damaged("its pixels are cut short or cannot be unpacked");

                for (int row = rows.Start; row < rows.End; row++)
                {
                    Span<byte> source = piece.AsSpan((row % height * width + columns.Start % width) * Element.Size);
                    Element.Decode(source, values.Slice(box.IndexOf(box.Pages.Start, row, columns.Start), columns.Length));
                }
            }
        }
    }

    public override string ToString() => $"{Rows} x {Columns} of {Element}";

    /// <summary>Unpacks the strip or tile that holds a pixel, and gives its size in bytes, or less on failure.</summary>
    private static int ReadPiece(Tiff tiff, int row, int column, byte[] piece)
    {
        int index = tiff.IsTiled() ? tiff.ComputeTile(column, row, 0, 0) : tiff.ComputeStrip(row, 0);
        if ((ulong)tiff.RawStripSize(index) > (ulong)tiff.GetStream().Size(tiff.Clientdata()))
            return 0;

        return tiff.IsTiled()
            ? tiff.ReadEncodedTile(index, piece, 0, piece.Length)
            : tiff.ReadEncodedStrip(index, piece, 0, piece.Length);
    }

    private static void TurnTo(Tiff tiff, long offset)
    {
        if (!tiff.SetSubDirectory(offset))
            throw UnusableFileException.Damaged("a page's description cannot be read");
    }
}
