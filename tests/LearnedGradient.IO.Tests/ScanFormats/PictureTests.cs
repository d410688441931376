using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class PictureTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("grey.bmp", 0)]
    [InlineData("rgb.bmp", 0)]
    [InlineData("grey.jpg", 1)]
    [InlineData("progressive.jpg", 1)]
    public void A_folder_of_what_Pillow_wrote_is_a_scan_and_JPEG_gets_a_warning(string name, int loss)
    {
        foreach (string frame in new[] { "p1", "p2", "p3", "flat" })
            File.Copy(Foreign(name), folder[frame + Path.GetExtension(name)]);

        using StoredScan scan = ScanFile.Open(folder.Root);
        Assert.Equal((new StackShape(5, 3, 7, IsStack: true), 1), (scan.Sinograms.Shape, scan.Flats.Shape.Rows));
        foreach (int row in new[] { 4, 0 })
        {
            IEnumerable<float> expected = Enumerable.Range(0, 21).Select(i => 30f * row + i % 7);
            Assert.Equal(expected, Slice(scan.Sinograms, row), (a, b) => Math.Abs(a - b) <= loss);
        }

        Assert.Equal(loss, scan.Warnings.Count(warning => warning.StartsWith("JPEG keeps 8 bits", StringComparison.Ordinal)));
    }

    [Fact]
    public void Beside_TIFF_they_are_previews_unless_they_are_named()
    {
        foreach (int view in new[] { 1, 2 })
        {
            Volumes.Write(new(folder[$"p{view}.tif"], new(1, 3, 4, IsStack: false)), Volumes.Ramp);
            File.Copy(Foreign("grey.jpg"), folder[$"p{view}.jpg"]);
        }

        using StoredScan measured = ScanFile.Open(folder.Root), previews = ScanFile.Open(folder.Root, "p*.jpg");
        Assert.Equal((4, 7), (measured.Sinograms.Shape.Columns, previews.Sinograms.Shape.Columns));
    }

    [Fact]
    public void Colour_is_refused() => Assert.Contains("in colour", Refusal(Foreign("colour.jpg")));

    [Theory]
    [InlineData("grey.bmp")]
    [InlineData("grey.jpg")]
    public void A_broken_download_is_refused(string name)
    {
        File.WriteAllBytes(folder[name], File.ReadAllBytes(Foreign(name))[..^6]);
        Assert.Contains("cut short", Refusal(folder[name]));
    }
}
