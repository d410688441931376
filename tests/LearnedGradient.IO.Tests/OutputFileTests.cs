using System.Text.Json;
using SixLabors.ImageSharp;
using SixLabors.ImageSharp.PixelFormats;

namespace LearnedGradient.IO.Tests;

public sealed class OutputFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void A_png_is_8_bit_grey_with_row_0_on_top()
    {
        byte[] png = Write("image.PNG", [-5, 1, 3, 6, 9, float.NaN], new DisplayWindow(1, 6));

        // Width, height, bit depth and colour type, where the PNG specification puts them.
        Assert.Equal([0, 0, 0, 3, 0, 0, 0, 2, 8, 0], png[16..26]);
        Assert.Equal([0, 0, 102, 255, 255, 0], Pixels(png));
    }

    [Fact]
    public void Without_a_window_a_png_fits_its_own() =>
        Assert.Equal([0, 51, 102, 153, 204, 255], Pixels(Write("image.png", [10, 11, 12, 13, 14, 15])));

    [Fact]
    public void A_png_records_how_it_was_made()
    {
        Volumes.Write(new(folder["image.png"], new(1, 2, 3, IsStack: false)) { Provenance = Volumes.Provenance }, Volumes.Ramp);
        using var image = Image.Load(folder["image.png"]);
        string comment = image.Metadata.GetPngMetadata().TextData.Single(text => text.Keyword == "Comment").Value;
        Assert.Equal(Volumes.Provenance, JsonSerializer.Deserialize<Dictionary<string, string>>(comment));
        ScanAssert.Exercise(folder["image.png"]);
    }

    [Fact]
    public void A_npy_ignores_the_window() =>
        Assert.Equal(NpyBytes.Floats(1, 2, 3, 4, 5, 6), Write("image.Npy", [1, 2, 3, 4, 5, 6], new DisplayWindow(0, 1))[128..]);

    [Theory]
    [InlineData("image.jpg", 1, ".npy for the values, or in .png")]
    [InlineData("image", 1, "no extension")]
    [InlineData("stack.png", 2, "Write the stack to .tif, .nii or .npy")]
    public void A_wrong_name_is_refused_before_any_work(string name, int slices, string message)
    {
        var shape = new StackShape(slices, 2, 3, IsStack: true);
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => OutputFile.Create(folder[name], shape)).Message);
        Assert.Empty(Directory.GetFileSystemEntries(folder.Root));
    }

    private static byte[] Pixels(byte[] png)
    {
        using var image = Image.Load<L8>(png);
        byte[] pixels = new byte[image.Width * image.Height];
        image.CopyPixelDataTo(pixels);
        return pixels;
    }

    private byte[] Write(string name, float[] values, DisplayWindow? window = null)
    {
        using ISliceWriter writer = OutputFile.Create(new(folder[name], new(1, 2, 3, IsStack: false)) { Window = window });
        writer.Write(values);
        writer.Commit();
        return File.ReadAllBytes(folder[name]);
    }
}
