using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class ImageScanTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("strips.tif", 3, 7, 5, 0)]
    [InlineData("tiles.tif", 2, 20, 21, -500)]
    [InlineData("big.tif", 2, 3, 5, 0.25)]
    [InlineData("imagej.tif", 5, 6, 7, 0)]
    [InlineData("thumbnail.tif", 1, 6, 7, 0)]
    [InlineData("lzw.tif", 1, 6, 7, 0.5)]
    [InlineData("predictor.tif", 1, 6, 7, 0.5)]
    [InlineData("packbits.tif", 1, 6, 7, 0.5)]
    [InlineData("grey8.png", 1, 6, 7, 0)]
    [InlineData("grey16.png", 1, 6, 7, 40000)]
    [InlineData("rgba.png", 1, 6, 7, 0)]
    public void Reads_pictures_whatever_they_are_called(string name, int slices, int rows, int columns, float offset)
    {
        File.Copy(Fixture(name), folder["misnamed.csv"]);
        using StoredScan scan = ScanFile.Open(folder["misnamed.csv"]);
        IsRamp(scan.Sinograms, slices, rows, columns, offset);
        Assert.Equal(slices > 1, scan.Sinograms.Shape.IsStack);
    }

    [Theory]
    [InlineData("colour.tif", "3 values per pixel")]
    [InlineData("colour.png", "in colour")]
    [InlineData("big-endian.tif", "tiffcp")]
    [InlineData("uneven.tif", "Page 2 is 6 x 7")]
    public void Says_why_a_picture_cannot_be_read(string name, string message) =>
        Assert.Contains(message, Refusal(Fixture(name)));

    [Theory]
    [InlineData("grey8.png", 16)]
    [InlineData("big.tif", 39)]
    public void Refuses_a_huge_picture_by_its_header(string name, int offsetOfWidth)
    {
        byte[] bytes = File.ReadAllBytes(Fixture(name));
        bytes[offsetOfWidth] = 1;
        File.WriteAllBytes(folder[name], bytes);
        Assert.Contains($"is over {Limits.SliceValues} pixels", Refusal(folder[name]));
    }

    [Theory]
    [InlineData("p_2.tif", "p_9.tif", "p_10.TIF", "flat_1.tif", "flat_2.tif", "scanDark.tif")]
    [InlineData("a_-10.5.tif", "a_0.25.tif", "a_0.5.tif", "Flats/9.tif", "Flats/10.tif", "dark/0.tif")]
    [InlineData("white_oak-1.tif", "white_oak-2.tif", "white_oak-3.tif", "white_oak_ob1.tif", "white_oak_ob2.tif", "dark.tif")]
    [InlineData("p_1.tif", "p_2.tif", "p_3.tif", "ff_1.tif", "ff_2.tif", "dc_1.tif")]
    [InlineData("dc_motor_1.tif", "dc_motor_2.tif", "dc_motor_3.tif", "ob_1.tif", "ob_2.tif", "dark.tif")]
    [InlineData("run7/1.tif", "run7/2.tif", "run7/3.tif", "flat_1.tif", "flat_2.tif", "dark.tif")]
    [InlineData("Projections/1.tif", "Projections/2.tif", "Projections/3.tif", "oak_ob1.tif", "oak_ob2.tif", "DC/1.tif")]
    [InlineData("raw/p1.tif", "raw/p2.tif", "raw/p3.tif", "flats/p1.tif", "flats/p2.tif", "darks/p1.tif")]
    [InlineData("raw/p1.tif", "raw/p2.tif", "raw/p3.tif", "raw/flat1.tif", "raw/flat2.tif", "raw/darks/p1.tif")]
    public void A_folder_is_views_in_natural_order_with_flats_and_darks(params string[] names)
    {
        int[] firstValues = [0, 30, 60, 5000, 5030, 7];
        foreach ((string name, int first) in names.Zip(firstValues))
            WriteFrame(name, first);
        File.Copy(Fixture("colour.png"), folder["preview.png"]);
        File.WriteAllText(folder["log.txt"], "Beam on");
        File.WriteAllText(folder["._" + Path.GetFileName(names[0])], "Finder");

        using StoredScan scan = ScanFile.Open(folder.Root);
        IsRamp(scan.Sinograms, 2, 3, 4);
        IsRamp(scan.Flats, 2, 2, 4, offset: 5000);
        IsRamp(scan.Darks, 2, 1, 4, offset: 7);
        Assert.Contains("left out preview.png", scan.Description);
    }

    [Fact]
    public void A_folder_of_two_sequences_needs_a_choice()
    {
        WriteFrame("tooth_1.tif", 0);
        WriteFrame("tooth_2.tif", 30);
        File.Copy(Fixture("grey8.png"), folder["bone_1.png"]);
        File.Copy(Fixture("grey16.png"), folder["bone_2.png"]);
        Assert.Contains("'bone_*.png' (2 files), 'tooth_*.tif' (2 files)", Refusal(folder.Root));

        using StoredScan tooth = ScanFile.Open(folder.Root, "tooth"), bone = ScanFile.Open(folder.Root, "bone_*.png");
        IsRamp(tooth.Sinograms, 2, 2, 4);
        Assert.Equal([30f, 40030], Slice(bone.Sinograms, 1).Where((_, i) => i % 7 == 0));
    }

    [Theory]
    [InlineData("ct5s", "ct5s_0001.tif", "ct10s_0001.tif")]
    [InlineData("ct5s_0001.tif", "ct5s_0001.tif", "ct10s_0001.tif")]
    [InlineData("ct5s_*.tif", "ct5s_0001.tif", "ct10s_0001.tif")]
    [InlineData("CT5S", "ct5s_0001.tif", "ct5s_binned_0001.tif")]
    [InlineData("tooth1", "tooth1_0001.tif", "tooth10_0001.tif")]
    [InlineData("01", "01/p_0001.tif", "02/p_0001.tif")]
    public void A_name_with_a_number_in_it_chooses_its_sequence(string name, string chosen, string other)
    {
        foreach (int frame in new[] { 0, 1 })
        {
            WriteFrame(chosen.Replace("0001", $"000{frame + 1}"), 30 * frame);
            WriteFrame(other.Replace("0001", $"000{frame + 1}"), 500);
        }

        Assert.Contains($"'{chosen.Replace("0001", "*")}' (2 files)", Refusal(folder.Root));
        using StoredScan scan = ScanFile.Open(folder.Root, name);
        IsRamp(scan.Sinograms, 2, 2, 4);
    }

    [Fact]
    public void A_sequence_takes_its_own_flats_and_the_common_darks()
    {
        string[] names = ["ct5s_1", "ct5s_2", "ct5s_flat", "dc_1", "ct10s_1", "ct10s_2", "ct10s_flat"];
        foreach ((string name, int first) in names.Zip([0, 30, 5000, 7, 1, 2, 9000]))
            WriteFrame($"{name}.tif", first);

        using StoredScan scan = ScanFile.Open(folder.Root, "ct5s");
        IsRamp(scan.Flats, 2, 1, 4, offset: 5000);
        IsRamp(scan.Darks, 2, 1, 4, offset: 7);
    }

    [Theory]
    [InlineData("white_oak_1", "white_oak_2", "recon/slice1", "recon/slice2")]
    [InlineData("tomo/p1", "tomo/p2", "recon/slice1", "recon/slice2")]
    public void A_subfolder_of_results_is_not_taken_for_the_projections(params string[] names)
    {
        foreach ((string name, int first) in names.Zip([0, 30, 500, 600]))
            WriteFrame($"{name}.tif", first);

        using StoredScan scan = ScanFile.Open(folder.Root);
        IsRamp(scan.Sinograms, 2, 2, 4);
        Assert.Null(scan.Flats);
    }

    [Theory]
    [InlineData("p3.tif to p7.tif", "p1", "p2", "p3", "p7", "p8")]
    [InlineData("^$", "p0", "p10", "p20", "p30")]
    [InlineData("^$", "p1_0959", "p2_1000", "p3_1001")]
    public void A_gap_in_the_numbering_is_noticed(string gap, params string[] names)
    {
        Array.ForEach(names, name => WriteFrame($"{name}.tif", 0));
        using StoredScan scan = ScanFile.Open(folder.Root);
        Assert.Matches(gap, scan.AngleDoubt ?? "");
    }

    [Fact]
    public void Projections_that_are_named_like_flats_can_be_chosen()
    {
        foreach (int frame in new[] { 0, 1 })
        {
            WriteFrame($"white_oak_{frame}.tif", 30 * frame);
            WriteFrame($"flat_{frame}.tif", 5000 + 30 * frame);
        }

        Assert.Contains("all sequences are flat or dark fields", Refusal(folder.Root));
        using StoredScan scan = ScanFile.Open(folder.Root, "white_oak");
        IsRamp(scan.Sinograms, 2, 2, 4);
        IsRamp(scan.Flats, 2, 2, 4, offset: 5000);
    }

    [Fact]
    public void A_whole_scan_given_as_flats_lends_its_flats()
    {
        Array.ForEach(["p1.tif", "p2.tif", "p3.tif"], name => WriteFrame(name, 100));
        WriteFrame("flat.tif", 5000);
        using Scan own = Scan.Open(folder.Root, new ScanOptions());
        using Scan lent = Scan.Open(folder.Root, new ScanOptions { FlatPath = folder.Root });
        Assert.Equal(own.ReadSinogram(0).Values, lent.ReadSinogram(0).Values);
    }

    [Fact]
    public void A_folder_names_the_frame_at_fault()
    {
        Assert.Contains("no numbered sequence", Refusal(folder.Root));
        WriteFrame("1.tif", 0);
        File.Copy(Fixture("lzw.tif"), folder["2.tif"]);
        Assert.Contains("2.tif: The picture is 6 x 7", Refusal(folder.Root));
        File.WriteAllBytes(folder["2.tif"], File.ReadAllBytes(folder["1.tif"])[..20]);
        Assert.Contains("2.tif: The file is damaged", Refusal(folder.Root));
    }

    private void WriteFrame(string name, float first)
    {
        using ISliceWriter writer = OutputFile.Create(folder[name], new StackShape(1, 2, 4, IsStack: false));
        writer.Write([.. Enumerable.Range(0, 8).Select(i => first + 1000 * (i / 4) + i % 4)]);
        writer.Commit();
    }
}
