using System.IO.Compression;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class ZarrTests : IDisposable
{
    private readonly TempFolder folder = new();

    public ZarrTests() => ZipFile.ExtractToDirectory(Foreign("zarr.zip"), folder.Root);

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Reads_every_codec_and_order_that_zarr_wrote()
    {
        foreach (string name in new[] { "blosc", "bitshuffle", "zstd", "zlib", "gzip", "plain", "ome" })
        {
            using StoredScan scan = ScanFile.Open(folder[name]);
            IsRamp(scan.Sinograms, 3, 5, 7);
        }

        CtSlice slice = CtImages.Open(folder["ome"])[0];
        Assert.Equal((0.004, 0.003, 0.002), (slice.SliceDistance, slice.RowSpacing, slice.ColumnSpacing));
        Assert.Equal([0, 3.25, -3.25, 60, -60], AngleList.ReadMetadata(folder["angles"]).AnglesDegrees);
    }

    [Fact]
    public void A_chunk_that_was_left_out_holds_the_fill_value()
    {
        Assert.False(File.Exists(folder["sparse/0.0.0"]));
        using StoredScan scan = ScanFile.Open(folder["sparse"]);
        Assert.Equal(Enumerable.Repeat(-7f, 35), Slice(scan.Sinograms, 0));
        Assert.Equal(1001, Slice(scan.Sinograms, 1)[1]);
    }

    [Fact]
    public void What_is_not_read_is_named()
    {
        Assert.Contains("packed with lzma", Refusal(folder["lzma"]));
        File.WriteAllText(folder["plain/.zarray"], """{ "shape": [9, 9], "chunks": [99999, 99999], "dtype": "<f4" }""");
        Assert.Contains("over 512 MB", Refusal(folder["plain"]));
        File.WriteAllText(folder["plain/zarr.json"], "{}");
        Assert.Contains("Zarr 3", Refusal(folder["plain"]));
        File.Delete(folder["ome/.zattrs"]);
        Assert.Contains("one of its arrays", Refusal(folder["ome"]));
    }

    [Theory]
    [InlineData("ome", ".zattrs")]
    [InlineData("ome", "full/.zarray")]
    [InlineData("plain", ".zarray")]
    [InlineData("bitshuffle", "0.0.0")]
    [InlineData("gzip", "0.0.0")]
    public void A_mutated_store_is_read_or_refused(string store, string file) =>
        Assert.NotEqual(0, Damage.Mutate(folder[$"{store}/{file}"], () => Exercise(folder[store])));
}
