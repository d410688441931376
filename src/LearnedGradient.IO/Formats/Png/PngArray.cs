using System.Buffers.Binary;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.PixelFormats;

namespace LearnedGradient.IO;

/// <summary>The grey levels of a PNG file, from 0 to 255 or to 65535.</summary>
internal static class PngArray
{
    private const int SignatureBytes = 8, ChecksumBytes = 4;
    private const int ColourFlag = 2;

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

        // Eight bits are widened to sixteen by repeating them, which is to multiply by 257.
        (string type, int widening) = header[16] == 16 ? ("uint16", 1) : ("uint8", 257);
        bool mayHaveColour = (header[17] & ColourFlag) != 0;
        return new PagedArray(path, new StackShape(1, rows, columns, IsStack: false), type, _ => mayHaveColour
            ? Decode<Rgb48>(path, rows * columns, pixel => Grey(pixel) / widening)
            : Decode<L16>(path, rows * columns, pixel => pixel.PackedValue / widening));
    }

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

    private static float[] Decode<TPixel>(string path, int length, Func<TPixel, int> level)
        where TPixel : unmanaged, IPixel<TPixel> => Decoding.ByLibrary("PNG", () =>
        {
            using FileStream stream = InputFile.Open(path);
            using var image = Image.Load<TPixel>(Png.PngAlone, stream, new PngDecoder { IgnoreMetadata = true });
            var pixels = new TPixel[length];
            image.CopyPixelDataTo(pixels);
            return Array.ConvertAll(pixels, pixel => (float)level(pixel));
        });

    private static int Grey(Rgb48 pixel) => pixel.R == pixel.G && pixel.G == pixel.B
        ? pixel.R
        : throw new UnusableFileException("The picture is in colour, so its values are not known.", "Save it as 16-bit grey.");
}
