using SixLabors.ImageSharp;
using SixLabors.ImageSharp.Formats.Png;
using SixLabors.ImageSharp.Metadata;
using SixLabors.ImageSharp.PixelFormats;

namespace LearnedGradient.IO;

/// <summary>Pictures to look at: 8-bit grey, which does not keep the values.</summary>
internal static class Png
{
    private static readonly PngEncoder Grey8 = new() { ColorType = PngColorType.Grayscale, BitDepth = PngBitDepth.Bit8 };

    /// <summary>Flaws are reported in ImageSharp's other formats, so they are never registered.</summary>
    public static Configuration PngAlone { get; } = new(new PngConfigurationModule());

    /// <summary>Encodes an image given in row-major order, with row 0 on top.</summary>
    public static byte[] Encode(ReadOnlySpan<float> values, int rows, int columns, DisplayWindow window, double? pixelMm = null)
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
        using var stream = new MemoryStream();
        image.Save(stream, Grey8);
        return stream.ToArray();
    }

    /// <summary>Starts a picture of one slice. Without a window, one is fitted to the values.</summary>
    /// <exception cref="InvalidInputException">There are several slices, or the path cannot be written.</exception>
    public static ISliceWriter Create(string path, StackShape shape, DisplayWindow? window, double? pixelMm) =>
        shape.Slices == 1
            ? new Writer(path, shape, window, pixelMm)
            : throw new InvalidInputException(
                path,
                $"A .png file holds one slice, but there are {shape.Slices}.",
                "Write the stack to .tif, .nii or .npy, or pick a slice of a scan with ScanOptions.Slices.");

    private sealed class Writer(string path, StackShape shape, DisplayWindow? window, double? pixelMm)
        : AtomicSliceWriter(path, shape)
    {
        protected override void Append(ReadOnlySpan<float> values) =>
            Stream.Write(Encode(values, Shape.Rows, Shape.Columns, window ?? DisplayWindow.Fit(values), pixelMm));
    }
}
