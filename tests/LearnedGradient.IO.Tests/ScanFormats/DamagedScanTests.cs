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
