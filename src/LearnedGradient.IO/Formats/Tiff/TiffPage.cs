using BitMiracle.LibTiff.Classic;

namespace LearnedGradient.IO;

/// <summary>How the strips or tiles of a page are unpacked. LibTiff.NET is slow, so it gets only what is left.</summary>
internal enum TiffPacking
{
    None,
    Deflate,
    Other,
}

/// <summary>One greyscale image of a TIFF file, whose directory lies at <paramref name="Offset"/>.</summary>
internal sealed record TiffPage(long Offset, int Rows, int Columns, ElementType Element)
{
    /// <summary>The size of its pieces: tiles, or strips as wide as the page.</summary>
    public required int PieceRows { get; init; }

    public required int PieceColumns { get; init; }

    public TiffPacking Packing { get; init; } = TiffPacking.Other;

    /// <summary>Where each piece begins in the file, unless the packing is <see cref="TiffPacking.Other"/>.</summary>
    public long[] Starts { get; init; } = [];

    /// <summary>What remains to be undone once a piece is unpacked.</summary>
    public Predictor Predictor { get; init; } = Predictor.NONE;

    public int PieceRowBytes => PieceColumns * Element.Size;

    public long Bytes => (long)Rows * Columns * Element.Size;

    /// <summary>Whether the pixels simply follow one another.</summary>
    public bool IsContiguous => Packing == TiffPacking.None && Starts.Length == 1 && PieceColumns == Columns;

    /// <summary>Describes the page at an offset, or gives null if it is only a thumbnail of another.</summary>
    public static TiffPage? At(Tiff tiff, long offset)
    {
        LibTiff.TurnTo(tiff, offset);
        if ((tiff.Number(TiffTag.SUBFILETYPE) & (int)FileType.REDUCEDIMAGE) != 0)
            return null;

        var compression = (Compression)tiff.Number(TiffTag.COMPRESSION);
        if (!tiff.IsCodecConfigured(compression))
            throw new UnusableFileException($"TIFF compression {compression} cannot be read.", "Use deflate, LZW or none.");

        (int rows, int columns) = (tiff.Number(TiffTag.IMAGELENGTH), tiff.Number(TiffTag.IMAGEWIDTH));
        (int height, int width) = tiff.IsTiled()
            ? (tiff.Number(TiffTag.TILELENGTH), tiff.Number(TiffTag.TILEWIDTH))
            : ((int)Math.Min((uint)tiff.Number(TiffTag.ROWSPERSTRIP), rows), columns);
        Decoding.RequireImageSize(height, width);

        var page = new TiffPage(offset, rows, columns, ElementOf(tiff)) { PieceRows = height, PieceColumns = width };
        if (compression == Compression.NONE && page.Bytes > tiff.FileLength())
            throw UnusableFileException.CutShort();
        return page.WithoutLibTiff(tiff, compression) ?? page;
    }

    /// <summary>The number of the piece that holds a pixel.</summary>
    public int PieceAt(int row, int column) => row / PieceRows * Compute.DivideUp(Columns, PieceColumns) + column / PieceColumns;

    public override string ToString() => $"{Rows} x {Columns} of {Element}";

    /// <summary>The type as LibTiff.NET delivers it, in this machine's byte order.</summary>
    private static ElementType ElementOf(Tiff tiff)
    {
        int bits = tiff.Number(TiffTag.BITSPERSAMPLE);
        char kind = ((SampleFormat)tiff.Number(TiffTag.SAMPLEFORMAT), bits) switch
        {
            (SampleFormat.UINT or SampleFormat.VOID, 8 or 16 or 32 or 64) => 'u',
            (SampleFormat.INT, 8 or 16 or 32 or 64) => 'i',
            (SampleFormat.IEEEFP, 16 or 32 or 64) => 'f',
            var (format, _) => throw new UnusableFileException(
                $"Pixels of {bits} bits and type {format} cannot be read.", "Save them as 16-bit integers or 32-bit floats."),
        };
        return new ElementType(kind, bits / 8, IsBigEndian: false);
    }

    /// <summary>This page as it is read straight from the file, or null if anything about it is unusual.</summary>
    private TiffPage? WithoutLibTiff(Tiff tiff, Compression compression)
    {
        bool isDeflated = compression is Compression.DEFLATE or Compression.ADOBE_DEFLATE;
        var predictor = isDeflated ? (Predictor)(tiff.GetField(TiffTag.PREDICTOR)?[0].ToInt() ?? 1) : Predictor.NONE;
        if (!(isDeflated || compression == Compression.NONE)
            || !Enum.IsDefined(predictor)
            || (FillOrder)tiff.Number(TiffTag.FILLORDER) != FillOrder.MSB2LSB)
            return null;

        // LibTiff.NET lists tiles under the tags of strips too.
        long[] starts = tiff.Numbers(TiffTag.STRIPOFFSETS), sizes = tiff.Numbers(TiffTag.STRIPBYTECOUNTS);
        int pieces = PieceAt(Rows - 1, Columns - 1) + 1;
        if (starts.Length != pieces || sizes.Length != pieces || starts.Min() <= 0 || sizes.Min() <= 0)
            return null;
        if (starts.Max() >= tiff.FileLength())
            throw UnusableFileException.CutShort();

        TiffPage page = this with { Element = Element with { IsBigEndian = tiff.IsBigEndian() }, Starts = starts };
        if (isDeflated)
            return page with { Packing = TiffPacking.Deflate, Predictor = predictor };

        long pieceBytes = (long)PieceRows * PieceRowBytes;
        long lastBytes = ((Rows - 1L) % PieceRows + 1) * PieceRowBytes;
        if (sizes[^1] < lastBytes || sizes[..^1].Any(size => size < pieceBytes))
            return null;

        // Strips that adjoin are one, which spares a folder of thousands of files a table for each.
        return PieceColumns == Columns && starts.Index().All(start => start.Item == starts[0] + start.Index * pieceBytes)
            ? page with { Packing = TiffPacking.None, PieceRows = Rows, Starts = [starts[0]] }
            : page with { Packing = TiffPacking.None };
    }
}
