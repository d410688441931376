using System.Buffers.Binary;
using System.Numerics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace LearnedGradient.IO;

/// <summary>The grey levels of a PNG file, from 0 to 255 or to 65535.</summary>
internal sealed class PngArray : NumericArray
{
    private const int SignatureBytes = 8, ChecksumBytes = 4;
    private const int ColourFlag = 2;

    private readonly int widening;
    private readonly bool mayHaveColour;

    // Eight bits are widened to sixteen by repeating them, which is to multiply by 257.
    private PngArray(string path, int rows, int columns, int bits, bool mayHaveColour)
        : base(path, [rows, columns], bits == 16 ? "uint16" : "uint8") =>
        (widening, this.mayHaveColour) = (bits == 16 ? 1 : 257, mayHaveColour);

    public static NumericArray Open(string path)
    {
        using FileStream stream = InputFile.Open(path);
        Span<byte> header = stackalloc byte[18];
        stream.Position = SignatureBytes;
        stream.ReadExactly(header);
        if (!header[4..].StartsWith("IHDR"u8))
            throw UnusableFileException.Damaged("it has no header");

        int columns = BinaryPrimitives.ReadInt32BigEndian(header[8..]);
        int rows = BinaryPrimitives.ReadInt32BigEndian(header[12..]);
        Decoding.RequireImageSize(rows, columns);
        RequireWholeChunks(stream);
        return new PngArray(path, rows, columns, bits: header[16], mayHaveColour: (header[17] & ColourFlag) != 0);
    }

    public override int ReadTogether(int axis) => axis == 0 ? 1 : int.MaxValue;

    protected override void Decode<T>(Box box, Memory<T> values) => Decoding.ByLibrary("PNG", () => mayHaveColour
        ? Decode<Rgb48, T>(box, values, Grey)
        : Decode<L16, T>(box, values, pixel => pixel.PackedValue));

    /// <summary>ImageSharp trusts each chunk's length, and fills a picture that is cut short with black.</summary>
    private static void RequireWholeChunks(FileStream stream)
    {
        Span<byte> lengthAndType = stackalloc byte[8];
        stream.Position = SignatureBytes;
        for (int headers = 0; !lengthAndType.EndsWith("IEND"u8);)
        {
            stream.ReadExactly(lengthAndType);
            stream.Position += (long)BinaryPrimitives.ReadUInt32BigEndian(lengthAndType) + ChecksumBytes;
            if (lengthAndType.EndsWith("IHDR"u8) && ++headers > 1)
                throw UnusableFileException.Damaged("it has two headers");
        }
    }

    /// <summary>The whole picture is unpacked, into memory that ImageSharp pools.</summary>
    private Memory<T> Decode<TPixel, T>(Box box, Memory<T> values, Func<TPixel, int> level)
        where TPixel : unmanaged, IPixel<TPixel>
        where T : INumberBase<T>
    {
        using FileStream stream = InputFile.Open(Path);
        using var image = Image.Load<TPixel>(Png.PngAlone, stream, new PngDecoder { IgnoreMetadata = true });
        image.ProcessPixelRows(rows =>
        {
            Span<T> target = values.Span;
            for (int row = box.Rows.First, next = 0; row < box.Rows.End; row++)
            {
                foreach (TPixel pixel in rows.GetRowSpan(row).Slice(box.Columns.First, box.Columns.Count))
                    target[next++] = T.CreateTruncating(level(pixel) / widening);
            }
        });
        return values;
    }

    private static int Grey(Rgb48 pixel) => pixel.R == pixel.G && pixel.G == pixel.B
        ? pixel.R
        : throw new UnusableFileException("The picture is in colour, so its values are not known.", "Save it as 16-bit grey.");
}
