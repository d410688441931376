using System.Numerics;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats;
using SixLabors.ImageSharp.PixelFormats;

namespace LearnedGradient.IO;

/// <summary>The grey levels of a picture that ImageSharp decodes, from 0 to 255 or to 65535.</summary>
/// <remarks>ImageSharp allocates whatever a header claims, so each format checks the size first.</remarks>
internal sealed class PictureArray(string path, int rows, int columns, int bits, string format, IImageDecoder decoder)
    : NumericArray(path, [rows, columns], bits == 16 ? "uint16" : "uint8")
{
    /// <summary>No decoder is registered, so that a file reaches only the one for which its header was checked.</summary>
    private static readonly Configuration Bare = new();

    public bool MayHaveColour { get; init; } = true;

    public override bool HoldsNoFile => true;

    public override int ReadTogether(int axis) => axis == 0 ? 1 : int.MaxValue;

    /// <summary>Refuses a size past the limit, or one that the file is too short for however well it is packed.</summary>
    public static void RequireSize(long rows, long columns, Stream file, long mostPixelsPerByte)
    {
        Decoding.RequireImageSize(rows, columns);
        if (rows * columns > file.Length * mostPixelsPerByte)
            throw UnusableFileException.CutShort();
    }

    protected override void Decode<T>(Box box, Memory<T> values) => Decoding.ByLibrary(format, () => (bits, MayHaveColour) switch
    {
        (16, true) => Decode<Rgb48, T>(box, values, pixel => Grey(pixel.R, pixel.G, pixel.B)),
        (16, false) => Decode<L16, T>(box, values, pixel => pixel.PackedValue),
        (_, true) => Decode<Rgb24, T>(box, values, pixel => Grey(pixel.R, pixel.G, pixel.B)),
        (_, false) => Decode<L8, T>(box, values, pixel => pixel.PackedValue),
    });

    private static int Grey(int red, int green, int blue) => red == green && green == blue
        ? red
        : throw new UnusableFileException("The picture is in colour, so its values are not known.", "Save it as 16-bit grey.");

    /// <summary>The whole picture is unpacked, into memory that ImageSharp pools.</summary>
    private Memory<T> Decode<TPixel, T>(Box box, Memory<T> values, Func<TPixel, int> level)
        where TPixel : unmanaged, IPixel<TPixel>
        where T : INumberBase<T>
    {
        using FileStream stream = InputFile.Open(Path);
        using var image = Image.Load<TPixel>(Bare, stream, decoder);
        if ((image.Height, image.Width) != (rows, columns))
            throw UnusableFileException.Damaged("it states two sizes");

        image.ProcessPixelRows(pixels =>
        {
            Span<T> target = values.Span;
            for (int row = box.Rows.First, next = 0; row < box.Rows.End; row++)
            {
                foreach (TPixel pixel in pixels.GetRowSpan(row).Slice(box.Columns.First, box.Columns.Count))
                    target[next++] = T.CreateTruncating(level(pixel));
            }
        });
        return values;
    }
}
