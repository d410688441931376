using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class MrcTests : IDisposable
{
    private const string Log = """
        PixelSpacing = 12.5
        [T = SerialEM: Digitized on a microscope]
        [T =     Tilt axis angle = 85.3, binning = 1  spot = 8]
        [ZValue = 1]
        TiltAngle = 3.25
        [ZValue = 0]
        TiltAngle = 0
        StagePosition = 1 2
        [ZValue = 2]
        TiltAngle = -3.25
        [ZValue = 3]
        TiltAngle = 60
        [ZValue = 4]
        TiltAngle = -60
        """;

    private static readonly double[] Tilts = [0, 3.25, -3.25, 60, -60];

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("i1.mrc", 1, false)]
    [InlineData("i2.mrc", 3, false)]
    [InlineData("u2.mrc", 3, false)]
    [InlineData("f2.mrc", 2, false)]
    [InlineData("big.mrc", 3, false)]
    [InlineData("fei.mrc", 3, true)]
    [InlineData("serialem.st", 3, true)]
    [InlineData("agard.st", 3, true)]
    public void Reads_what_mrcfile_wrote_as_a_tilt_series(string name, int rows, bool hasAngles)
    {
        using StoredScan scan = ScanFile.Open(Foreign(name));
        IsRamp(scan.Sinograms, rows, 5, 7);
        Assert.Equal((1.25, "nm"), (scan.Metadata.DetectorSpacing, scan.Metadata.LengthUnit));
        Assert.Equal(hasAngles ? Tilts : null, scan.Metadata.AnglesDegrees);
        Assert.Equal(hasAngles, scan.AngleDoubt is null);
        Assert.Empty(scan.Warnings);
    }

    [Theory]
    [InlineData("a.st", "a.rawtlt")]
    [InlineData("a.ali", "A.TLT")]
    [InlineData("a_ali.mrc", "a.tlt")]
    public void A_list_beside_it_outranks_the_header(string name, string list)
    {
        File.Copy(Foreign("fei.mrc"), folder[name]);
        File.WriteAllText(folder[list], " -2.00\r\n -1.00 7\n0\n1\n2.5\n\n");
        using StoredScan scan = ScanFile.Open(folder[name]);
        Assert.Equal([-2, -1, 0, 1, 2.5], scan.Metadata.AnglesDegrees);
        Assert.Contains(list, scan.Description);
    }

    [Fact]
    public void A_list_that_does_not_fit_gives_way_to_the_log_which_also_tells_of_a_turned_axis()
    {
        File.Copy(Foreign("i2.mrc"), folder["a.mrc"]);
        File.WriteAllText(folder["a.tlt"], "1\n2\n");
        File.WriteAllText(folder["a.mrc.mdoc"], Log);
        using StoredScan scan = ScanFile.Open(folder["a.mrc"]);
        Assert.Equal(Tilts, scan.Metadata.AnglesDegrees);
        Assert.Collection(
            scan.Warnings,
            list => Assert.Contains("a.tlt, as it has 2 angles for 5 views", list),
            axis => Assert.Contains("85.3 degrees from upright", axis));
        Assert.Equal(Tilts, AngleList.ReadMetadata(folder["a.mrc.mdoc"]).AnglesDegrees);
    }

    [Theory]
    [InlineData(12, 4, "mode 4")]
    [InlineData(8, 6, "cut short")]
    [InlineData(4, int.MaxValue, "Crop or bin")]
    [InlineData(92, -4, "no image size")]
    public void Says_what_is_wrong_with_a_header(int offset, int value, string message)
    {
        byte[] bytes = File.ReadAllBytes(Foreign("i2.mrc"));
        BitConverter.GetBytes(value).CopyTo(bytes, offset);
        File.WriteAllBytes(folder["a.mrc"], bytes);
        Assert.Contains(message, Refusal(folder["a.mrc"]));
    }

    [Fact]
    public void Mutated_lists_of_angles_cost_a_warning_at_most()
    {
        File.Copy(Foreign("i2.mrc"), folder["a.mrc"]);
        foreach ((string name, string text) in new[] { ("a.mdoc", Log), ("a.tlt", "-2\n-1\n0\n1\n2\n") })
        {
            File.WriteAllText(folder[name], text);
            Assert.Equal(0, Damage.Mutate(folder[name], () => Exercise(folder["a.mrc"])));
        }
    }

    [ReferenceFact]
    public void An_outside_series_has_its_angles_and_no_pixel_size()
    {
        using StoredScan scan = ScanFile.Open(ReferenceData.PathOf("situations/tilt-series-mrc/series.mrc"));
        Assert.Equal(new StackShape(64, 61, 80, IsStack: true), scan.Sinograms.Shape);
        Assert.True(scan.Metadata is { AnglesDegrees: [-60, -58, .., 60], DetectorSpacing: null });
    }
}
