using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

/// <summary>What is said of files that are no scans, or in no format that is read.</summary>
public sealed class OtherFileTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("\0\0\0\u0003\0\u0001\0\0\0\0\0\u0001", "Gatan DM3.*dm2mrc")]
    [InlineData("\0\0\0\u0004\0\0\0\0\0\u0001\0\0\0\0\0\u0001", "Gatan DM4.*dm2mrc")]
    [InlineData("VMS.XI\0\0\u0003\0\0\0", "Varian XIM.*pylinac")]
    [InlineData("NRRD0004\ntype: float\ndimension: 3\nsizes: 4 4 4\n", "NRRD.*TIFF")]
    [InlineData("ObjectType = Image\nNDims = 3\nElementDataFile = a.raw\n", "MetaImage.*TIFF")]
    [InlineData("{\nByteOrder = LowByteFirst ;\nDim_1 = 4 ;\n}", "EDF.*fabio")]
    [InlineData("CDF\u0001\0\0\0\0", "classic netCDF.*nccopy")]
    public void A_known_format_is_named_with_a_way_to_convert_it(string start, string pattern)
    {
        File.WriteAllText(folder["a"], start);
        foreach (string message in new[] { Refusal(folder["a"]), Medical.Samples.Refusal(folder["a"]) })
        {
            Assert.Matches(pattern, message);
            Assert.DoesNotContain("damaged", message);
        }
    }

    [Theory]
    [InlineData("[Setup]\nSOD = \"223.5\"\nSDD = \"528.0\"\nViews = 3601\n")]
    [InlineData("ScanID : 200206_014\nSTART\ndate: 06/02/2020; time: 16:48:07\nSDD : 528.01\nROI : 0,780,1943,780\n")]
    [InlineData("[System]\nCamera Pixel Size (um)=50.0\n[Acquisition]\nNumber Of Files=4\nNumber Of Rows=3\n")]
    [InlineData("2024-01-05 12:00:01 tube on at 90 kV\n2024-01-05 12:00:09 stage homed\n2024-01-05 12:01:00 scan 3 begun\n")]
    [InlineData("<scan>\n<views>360</views>\n<sod unit='mm'>100</sod>\n</scan>\n")]
    [InlineData("We scanned 3 teeth on 5 May.\nThe second broke.\n")]
    [InlineData("Voltage 90\nCurrent 200\nFilter none\nViews 720\nOperator 7 of 9\n")]
    public void Settings_and_logs_are_not_taken_for_tables_with_a_slip(string text)
    {
        File.WriteAllText(folder["a.txt"], text);
        Assert.Contains("not a table of numbers", Refusal(folder["a.txt"]));
        var asAngles = Assert.Throws<InvalidInputException>(() => AngleList.ReadMetadata(folder["a.txt"]));
        Assert.Contains("not a table of numbers", asAngles.Message);
    }

    [ReferenceFact]
    public void No_real_settings_are_taken_for_a_table_once_their_telling_keys_are_gone()
    {
        IEnumerable<string> files =
            new[] { "cone/vendor", "large/oat" }.SelectMany(name => Directory.GetFiles(ReferenceData.PathOf(name)));
        foreach (string file in files.Where(file => file.EndsIn(".xtekct", ".pca", ".log", ".txt")))
        {
            File.WriteAllLines(
                folder["a.txt"], File.ReadLines(file).Where(line => !line.StartsWith('[') && !line.Contains("pca")));
            Assert.Contains("not a table of numbers", Refusal(folder["a.txt"]));
        }
    }

    [Fact]
    public void Angles_come_from_any_array_or_from_a_scan()
    {
        double[] tilts = [0, 3.25, -3.25, 60, -60];
        foreach (string name in new[] { "packed.nc", "logged.h5", "fei.mrc" })
            Assert.Equal(tilts, AngleList.ReadMetadata(Foreign(name)).AnglesDegrees);
        foreach (string name in new[] { "a.tif", "a.h5", "a.mrc", "a.zarr", "a.npy" })
        {
            Volumes.Write(new(folder[name], new(1, 1, 5, IsStack: false)), (_, _) => [.. tilts.Select(tilt => (float)tilt)]);
            Assert.Equal(tilts, AngleList.ReadMetadata(folder[name]).AnglesDegrees);
        }

        foreach (string name in new[] { "ctdata.mat", "nxtomo.h5" })
        {
            using StoredScan scan = ScanFile.Open(Fixture(name));
            Assert.Equal(scan.Metadata.AnglesDegrees, AngleList.ReadMetadata(Fixture(name)).AnglesDegrees);
        }
    }
}
