using SixLabors.ImageSharp.Formats.Jpeg;
using static System.Buffers.Binary.BinaryPrimitives;

namespace LearnedGradient.IO;

internal sealed class JpegFormat : IArrayFormat
{
    private const int Baseline = 0xC0, Progressive = 0xC2, StartOfScan = 0xDA;

    /// <summary>A block of 64 pixels takes at least one bit.</summary>
    private const int MostPixelsPerByte = 8 * 64;

    public string Name => "JPEG";

    public string Caveat =>
        "JPEG keeps 8 bits and discards fine detail, so the image may show its blocks and be less sharp. " +
        "If the scanner can, export TIFF.";

    public bool Recognizes(FileStart file) => file.Bytes is [0xFF, 0xD8, 0xFF, ..];

    public NumericArray OpenArray(string path)
    {
        using FileStream stream = InputFile.Open(path);
        (int rows, int columns) = Size(stream);
        PictureArray.RequireSize(rows, columns, stream, MostPixelsPerByte);
        RequireEnd(stream);
        return new PictureArray(path, rows, columns, bits: 8, Name, new JpegDecoder { IgnoreMetadata = true });
    }

    /// <summary>Walks the segments up to the first pixels.</summary>
    private static (int Rows, int Columns) Size(FileStream stream)
    {
        (int, int)? size = null;
        Span<byte> segment = stackalloc byte[9];
        for (long next = 2; segment[1] != StartOfScan;)
        {
            stream.Position = next;
            stream.ReadExactly(segment);
            if (segment[0] != 0xFF)
                throw UnusableFileException.Damaged("a segment has no marker");

            // A marker may be padded with more bytes of 0xFF. Three codes among those of frames mean other things.
            next += segment[1] == 0xFF ? 1 : 2 + ReadUInt16BigEndian(segment[2..]);
            if (segment[1] is < Baseline or > 0xCF or 0xC4 or 0xC8 or 0xCC)
                continue;
            if (segment[1] > Progressive || segment[4] != 8)
                throw new UnusableFileException("Only the usual kinds of 8-bit JPEG are read.", "Convert it to TIFF.");
            size = size is null
                ? (ReadUInt16BigEndian(segment[5..]), ReadUInt16BigEndian(segment[7..]))
                : throw UnusableFileException.Damaged("it has two headers");
        }

        return size ?? throw UnusableFileException.Damaged("it has no header");
    }

    /// <summary>ImageSharp fills a picture that is cut short with grey. No pixels can spell the marker of the end.</summary>
    private static void RequireEnd(FileStream stream)
    {
        // It is nearly always last, but cameras may append their own data.
        long pixels = stream.Position;
        foreach (long start in (long[])[Math.Max(pixels, stream.Length - 2), pixels])
        {
            stream.Position = start;
            for (int last = 0, next; (next = stream.ReadByte()) >= 0; last = next)
            {
                if ((last, next) is (0xFF, 0xD9))
                    return;
            }
        }

        throw UnusableFileException.CutShort();
    }
}
