using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Metadata;
using SixLabors.ImageSharp.PixelFormats;

namespace LearnedGradient.IO;

/// <summary>Pictures to look at: 8-bit grey, which keeps the values only roughly and within a window.</summary>
internal static class Png
{
    /// <summary>The texts of a result: the values that are black and white, and how it was made.</summary>
    public const string WindowKeyword = "Window", CommentKeyword = "Comment";

    private static readonly PngEncoder Grey8 = new() { ColorType = PngColorType.Grayscale, BitDepth = PngBitDepth.Bit8 };

    private static readonly Configuration PngAlone = new(new PngConfigurationModule());

    /// <summary>Encodes an image given in row-major order, with row 0 on top.</summary>
    public static byte[] Encode(
        ReadOnlySpan<float> values, int rows, int columns, DisplayWindow window, double? pixelMm = null, string? comment = null)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)rows * columns);
        byte[] pixels = new byte[values.Length];
        for (int i = 0; i < pixels.Length; i++)
            pixels[i] = window.Grey(values[i]);

        using var image = Image.LoadPixelData<L8>(PngAlone, pixels, columns, rows);

        // PNG counts whole pixels per metre. With no unit, it says only that they are square.
        double? perMetre = 1000 / pixelMm is >= 1 and <= int.MaxValue and var count ? count : null;
        image.Metadata.ResolutionUnits = perMetre is null ? PixelResolutionUnit.AspectRatio : PixelResolutionUnit.PixelsPerMeter;
        image.Metadata.HorizontalResolution = image.Metadata.VerticalResolution = perMetre ?? 1;
        IList<PngTextData> texts = image.Metadata.GetPngMetadata().TextData;
        texts.Add(new PngTextData(WindowKeyword, FormattableString.Invariant($"{window.Low:R} {window.High:R}"), "", ""));
        if (comment is not null)
            texts.Add(new PngTextData(CommentKeyword, comment, "", ""));

        using var stream = new MemoryStream();
        image.Save(stream, Grey8);
        return stream.ToArray();
    }

    /// <summary>The window in a text chunk, if it is one that <see cref="Encode"/> wrote.</summary>
    public static DisplayWindow? WindowIn(byte[]? chunk) =>
        Encoding.ASCII.GetString(chunk ?? []).Split('\0', ' ') is [WindowKeyword, var black, var white]
        && float.TryParse(black, CultureInfo.InvariantCulture, out float low)
        && float.TryParse(white, CultureInfo.InvariantCulture, out float high)
            ? new DisplayWindow(low, high)
            : null;

    /// <summary>Starts a picture of one slice. Without a window, one is fitted to the values.</summary>
    /// <exception cref="InvalidInputException">There are several slices, or the path cannot be written.</exception>
    public static ISliceWriter Create(OutputRequest output) =>
        output.Shape.Slices == 1
            ? AtomicSliceWriter.ToFile(output, (stream, result) => new Encoder(stream, result))
            : throw new InvalidInputException(
                output.Path,
                $"A .png file holds one slice, but there are {output.Shape.Slices}.",
                "Write the stack to .tif, .nii or .npy, or pick a slice of a scan with ScanOptions.Slices.");

    private sealed class Encoder(Stream stream, OutputRequest output) : ISliceEncoder
    {
        public void Append(int slice, ReadOnlySpan<byte> samples)
        {
            ReadOnlySpan<float> values = MemoryMarshal.Cast<byte, float>(samples);
            DisplayWindow window = output.Window ?? DisplayWindow.Fit(values);
            double? pixelMm = output.PixelSize * LengthUnits.InMillimetres(output.LengthUnit);
            stream.Write(Encode(values, output.Shape.Rows, output.Shape.Columns, window, pixelMm, output.ProvenanceJson));
        }
    }
}
