using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>The files were written by Fixtures/Tiff/make.py.</summary>
public sealed class TiffReadingTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("truncated.tif", 5)]
    [InlineData("truncated-big.tif", 5)]
    [InlineData("truncated-twice.tif", 5)]
    [InlineData("metamorph.stk", 5)]
    [InlineData("plain-tiles.tif", 2)]
    [InlineData("deflate.tif", 2)]
    [InlineData("predictor-u1.tif", 1)]
    [InlineData("predictor-u2.tif", 2)]
    [InlineData("predictor-i4.tif", 2)]
    [InlineData("predictor-u4.tif", 2)]
    public void Every_layout_gives_all_its_pages(string name, int pages)
    {
        using StoredScan scan = ScanFile.Open(Tiff(name));
        IsRamp(scan.Sinograms, pages, 7, 37);
    }

    [ReferenceFact]
    public void A_truncated_stack_of_tifffile_has_five_slices()
    {
        using StoredScan scan = ScanFile.Open(ReferenceData.PathOf("facility/t_trunc.tif"));
        Assert.Equal(new StackShape(5, 90, 64, IsStack: true), scan.Sinograms.Shape);
    }

    [Fact]
    public void A_stack_that_lacks_its_last_page_is_refused()
    {
        File.WriteAllBytes(folder["cut.tif"], File.ReadAllBytes(Tiff("truncated.tif"))[..^100]);
        Assert.Contains("cut short", Refusal(folder["cut.tif"]));
    }

    [Theory]
    [InlineData("Tiff/truncated.tif", 0)]
    [InlineData("Tiff/plain-tiles.tif", 0)]
    [InlineData("Tiff/deflate.tif", 0)]
    [InlineData("Tiff/wide-strip.tif", 0)]
    [InlineData("Scans/tiles.tif", -500)]
    [InlineData("Scans/imagej.tif", 0)]
    [InlineData("Scans/lzw.tif", 0.5)]
    [InlineData("Scans/grey16.png", 40000)]
    public void Threads_read_any_boxes_at_once(string name, float offset)
    {
        string path = Path.Combine(AppContext.BaseDirectory, "Fixtures", name);
        using NumericArray array = ((IArrayFormat)FileFormats.Detect(path)).OpenArray(path);
        Parallel.For(0, 100, new ParallelOptions { MaxDegreeOfParallelism = 4 }, seed =>
        {
            var random = new Random(seed);
            Extent Part(Extent whole) => whole.Intersect(Extent.Of(random.Next(whole.Count), 1 + random.Next(whole.Count)));

            var box = new Box(Part(array.Whole.Pages), Part(array.Whole.Rows), Part(array.Whole.Columns));
            float[] values = new float[box.Length];
            array.Read<float>(box, values);
            IEnumerable<float> expected =
                from page in Enumerable.Range(box.Pages.First, box.Pages.Count)
                from row in Enumerable.Range(box.Rows.First, box.Rows.Count)
                from column in Enumerable.Range(box.Columns.First, box.Columns.Count)
                select 1000 * page + 30 * row + column + offset;
            Assert.True(expected.SequenceEqual(values), $"{box}");
        });
    }

    [Theory]
    [InlineData("wide-strips.tif", 10)]
    [InlineData("wide-strip.tif", 300)]
    public void Compressed_rows_are_read_by_the_strip(string name, int rows) =>
        Assert.Equal(rows, TiffArray.Open(Tiff(name)).ReadTogether(1));

    [Fact]
    public void Uncompressed_rows_are_read_a_few_at_a_time()
    {
        using (ISliceWriter writer = OutputFile.Create(folder["wide.tif"], new StackShape(1, 40, 4096, IsStack: false)))
        {
            writer.Write(new float[40 * 4096]);
            writer.Commit();
        }

        Assert.Equal(4, TiffArray.Open(folder["wide.tif"]).ReadTogether(1));
    }

    [Fact]
    public void A_read_allocates_no_copy_of_the_picture()
    {
        using NumericArray array = TiffArray.Open(Tiff("wide-strip.tif"));
        float[] values = new float[array.Whole.Length];
        array.Read<float>(array.Whole, values);
        long before = GC.GetAllocatedBytesForCurrentThread();
        array.Read<float>(array.Whole, values);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 32 << 10);
    }

    [Fact]
    public void A_wrong_checksum_is_noticed_from_the_first_row()
    {
        byte[] bytes = File.ReadAllBytes(Tiff("wide-strip.tif"));
        bytes[^1] ^= 1;
        File.WriteAllBytes(folder["spoiled.tif"], bytes);
        using NumericArray array = TiffArray.Open(folder["spoiled.tif"]);
        Assert.Throws<InvalidInputException>(() => array.Read<float>(array.Whole with { Rows = new(0, 1) }, new float[1024]));
    }

    [Theory]
    [InlineData("predictor-u2.tif")]
    [InlineData("truncated-twice.tif")]
    [InlineData("plain-tiles.tif")]
    public void Damage_gives_a_result_or_a_message(string name) =>
        Damage.Scramble(File.ReadAllBytes(Tiff(name)), path => Exercise(path), trials: 400);

    private static string Tiff(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "Tiff", name);
}
