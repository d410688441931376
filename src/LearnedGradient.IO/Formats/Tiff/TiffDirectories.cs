namespace LearnedGradient.IO;

/// <summary>
/// Finds the pages of a TIFF file and checks the sizes that they claim. LibTiff.NET allocates whatever a directory asks for,
/// takes a broken chain of pages for its end, and counts pages in 16 bits.
/// </summary>
internal sealed class TiffDirectories
{
    private const int ImageWidth = 256, ImageLength = 257, SamplesPerPixel = 277, ImageDepth = 32997;
    private const int RowsPerStrip = 278, TileWidth = 322, TileLength = 323;
    private const int ShortType = 3, LongType = 4;

    private readonly Stream stream;
    private readonly long fileLength;
    private readonly bool isBigEndian;
    private readonly bool isBigTiff;

    private TiffDirectories(Stream stream)
    {
        (this.stream, fileLength) = (stream, stream.Length);
        isBigEndian = ReadInteger(2) == 0x4D4D;
        isBigTiff = ReadInteger(2) == 43;
    }

    private int OffsetBytes => isBigTiff ? 8 : 4;

    /// <summary>The position of each page's directory.</summary>
    public static List<long> Find(Stream stream)
    {
        var file = new TiffDirectories(stream);
        if (file.isBigTiff && file.isBigEndian)
        {
            // LibTiff.NET takes the values in their directories from the wrong bytes.
            throw new UnusableFileException("Big-endian BigTIFF cannot be read.", "Convert it: `tiffcp -8 -L IN.tif OUT.tif`.");
        }

        stream.Position = file.OffsetBytes;
        List<long> offsets = [];
        HashSet<long> seen = [];
        for (long offset; (offset = file.ReadInteger(file.OffsetBytes)) != 0;)
        {
            if (!seen.Add(offset))
                throw UnusableFileException.Damaged("its pages form a loop");

            file.CheckDirectory(offset);
            offsets.Add(offset);
        }

        return offsets;
    }

    private void CheckDirectory(long offset)
    {
        stream.Position = Math.Min(offset, fileLength);
        long rows = 0, columns = 0, pieceRows = long.MaxValue, pieceColumns = long.MaxValue;
        for (long entries = ReadInteger(isBigTiff ? 8 : 2); entries > 0; entries--)
        {
            (long tag, long type, long count) = (ReadInteger(2), ReadInteger(2), ReadInteger(OffsetBytes));
            if (count > fileLength)
                throw UnusableFileException.CutShort();

            int valueBytes = type switch { ShortType => 2, LongType => 4, _ => OffsetBytes };
            long value = ReadInteger(valueBytes);
            stream.Position += OffsetBytes - valueBytes;
            if (tag is SamplesPerPixel or ImageDepth && value != 1)
            {
                throw new UnusableFileException(
                    $"The image has {value} values per pixel, as a colour picture does.",
                    "Save it as greyscale, a page for each slice (in tifffile, with photometric='minisblack').");
            }

            rows = tag == ImageLength ? Math.Max(rows, value) : rows;
            columns = tag == ImageWidth ? Math.Max(columns, value) : columns;
            pieceRows = tag is RowsPerStrip or TileLength && value > 0 ? Math.Min(pieceRows, value) : pieceRows;
            pieceColumns = tag == TileWidth && value > 0 ? Math.Min(pieceColumns, value) : pieceColumns;
        }

        // Each strip or tile has its place in a table, which takes at least a byte of the file.
        Decoding.RequireImageSize(rows, columns);
        if (((rows - 1) / pieceRows + 1) * ((columns - 1) / pieceColumns + 1) > fileLength)
            throw UnusableFileException.CutShort();
    }

    private long ReadInteger(int size)
    {
        Span<byte> bytes = stackalloc byte[size];
        stream.ReadExactly(bytes);
        return long.CreateSaturating(new System.Numerics.BigInteger(bytes, isUnsigned: true, isBigEndian));
    }
}
