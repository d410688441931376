using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class DamagedScanTests
{
    [Theory]
    [InlineData("ctdata.mat", null)]
    [InlineData("cone.mat", null)]
    [InlineData("two.npz", "first")]
    [InlineData("big.tif", null)]
    [InlineData("lzw.tif", null)]
    [InlineData("grey16.png", null)]
    public void Damage_gives_a_result_or_a_message(string name, string? array) =>
        Damage.Scramble(File.ReadAllBytes(Fixture(name)), path => Exercise(path, array), trials: 200);

    [Theory]
    [InlineData("fei.mrc")]
    [InlineData("serialem.st")]
    [InlineData("agard.st")]
    [InlineData("grey.bmp")]
    [InlineData("grey.jpg")]
    [InlineData("progressive.jpg")]
    [InlineData("packed.nc")]
    [InlineData("cil-top-right.nxs")]
    public void A_mutated_file_of_another_program_is_read_or_refused(string name)
    {
        using var folder = new TempFolder();
        File.Copy(Foreign(name), folder[name]);
        Assert.NotEqual(0, Damage.Mutate(folder[name], () =>
        {
            using StoredScan scan = ScanFile.Open(folder[name]);
            scan.Sinograms.ReadWithGaps(scan.Sinograms.Shape.Slices - 1);
        }));
    }

    [Theory]
    [InlineData("a.tif", 16)]
    [InlineData("a.h5", 16)]
    [InlineData("a.nii", 16)]
    [InlineData("a.mrc", 32)]
    [InlineData("a.png", 32)]
    public void A_mutated_result_is_read_as_an_image_or_refused(string name, int bits)
    {
        using var folder = new TempFolder();
        Dictionary<string, string> provenance = new() { ["command"] = "lgd", ["geometry"] = "{}" };
        var output = new OutputRequest(folder[name], new(1, 3, 4, IsStack: false)) { PixelSize = 0.5, LengthUnit = "mm" };
        Volumes.Write(output with { Bits = bits, Provenance = provenance }, Volumes.Ramp);
        Assert.NotEqual(0, Damage.Mutate(folder[name], () => CtCatalog.Scan(folder[name], _ => { })[0].Read()));
    }

    [Fact]
    public void A_TIFF_that_claims_more_pixels_than_it_has_bytes_is_refused_when_it_is_opened()
    {
        const int WidthField = 26;
        using var folder = new TempFolder();
        Volumes.Write(new(folder["a.tif"], new(1, 3, 4, IsStack: false)), Volumes.Ramp);
        byte[] bytes = File.ReadAllBytes(folder["a.tif"]);
        BitConverter.GetBytes(4000).CopyTo(bytes, WidthField);
        File.WriteAllBytes(folder["a.tif"], bytes);
        Assert.Contains("cut short", Assert.Throws<InvalidInputException>(() => ScanFile.Open(folder["a.tif"])).Message);
    }

    [Fact]
    public void Damaged_text_gives_a_result_or_a_message()
    {
        byte[] text = "Title\nangle;\"a\";b\n0;1,5;-2e3\n\n90;3;4,25\n"u8.ToArray();
        Damage.Scramble(text, path => Exercise(path), trials: 300);
        Damage.Scramble(text, path => AngleList.ReadMetadata(path), trials: 300);
    }

    [Theory]
    [InlineData("ctdata.mat")]
    [InlineData("cone.mat")]
    [InlineData("tiles.tif")]
    [InlineData("grey8.png")]
    [InlineData("sinogram-order.h5")]
    public void A_broken_download_is_refused(string name)
    {
        using var folder = new TempFolder();
        byte[] whole = File.ReadAllBytes(Fixture(name));
        for (int tenths = 1; tenths < 10; tenths++)
        {
            File.WriteAllBytes(folder[name], whole[..(whole.Length * tenths / 10)]);
            Assert.StartsWith(folder[name], Refusal(folder[name]));
        }
    }
}
