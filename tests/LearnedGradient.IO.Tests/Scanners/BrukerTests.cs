using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class BrukerTests : ScannerFixture
{
    private const string Log = """
        [System]
        Scanner=SkyScan1275
        Camera Pixel Size (um)=   50.0
        [Acquisition]
        Filename Prefix=rat1
        Number Of Files=    4
        Number Of Rows=    3
        Number Of Columns=   10
        Camera binning=2x2
        Optical Axis (line)=    2
        Object to Source (mm)=50.0
        Camera to Source (mm)=200.0
        Image Pixel Size (um)=25.1
        Reference Intensity=57000
        Rotation Step (deg)=60.000
        Rotation Direction=CC
        Scanning Trajectory=ROUND

        """;

    public BrukerTests() => WriteFrames(view => $"rat1{view:D4}.tif");

    [Fact]
    public void Reads_the_folder_past_previews_other_scans_and_other_logs()
    {
        WriteFrames(view => $"rat1_rec{view:D4}.tif", rows: 5);
        WriteFrames(view => $"rat12{view:D4}.tif", rows: 5);
        WriteFrames(_ => "rat1_spr.tif", count: 1);
        Write("rat1.log", Log + "[Reconstruction]\nPostalignment=-1.50");
        Write("rat1_rec.log", Log);
        Write("._rat1.log", Log);
        Write("copying.log", "done");
        Write("empty.log", "");

        using StoredScan scan = ScanFile.Open(Folder.Root);
        ScanMetadata stated = scan.Metadata;
        IsRamp(scan.Sinograms, Rows, Views, Columns);
        AssertAngles([0, 60, 120, 180], scan);
        AssertClose([50, 200, 0.1, 0.1], stated.SourceToAxis, stated.SourceToDetector, stated.DetectorSpacing, stated.RowSpacing);
        AssertClose([3, 0, 57000], stated.Center, stated.CenterRow, stated.OpenBeam);
        Assert.True(stated is { IsCone: true, Shifts: null, RollDegrees: null });
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void The_direction_sets_the_sign_and_the_axis_is_unknown_before_a_reconstruction()
    {
        using StoredScan scan = Open("Rotation Direction=CW");
        AssertAngles([0, -60, -120, -180], scan);
        Assert.Null(scan.Metadata.Center);
    }

    [Theory]
    [InlineData("0.0, -2.0, 7.0\n1.0, -1.5, 3.0\n2.0, 0.5, 1.0\n")]
    [InlineData("0,0, -2,0, 7,0\n1,0, -1,5, 3,0\n2,0, 0,5, 1,0\n")]
    [InlineData("0,-2,7\n1,-1.5,3\n2,0.5,1\n3,0.5,1\n")]
    public void Drift_becomes_shifts(string rows)
    {
        Write("RAT1_ts.csv", "Format,  CSV\nProperty of the curves, 2 3 1.0 1.0\nCURVE, Y1, Y2\n" + rows);
        using StoredScan scan = Open("");
        Assert.Equal([(2, 7), (1.5, 3), (-0.5, 1), (-0.5, 1)], scan.Metadata.Shifts);
    }

    [Theory]
    [InlineData("Image Pixel Size (um)=50", "makes it 0.2 mm", 0.2)]
    [InlineData("Camera binning=high", "\"high\" is not like 2x2", 0.1004)]
    [InlineData("Number of Files=5", "they end after 4", 0.1)]
    [InlineData("Flat Field Correction=OFF", "ScanOptions.FlatPath", 0.1)]
    [InlineData("TS modified according to=D:\\Scans\\moves.csv", "drift in moves.csv", 0.1)]
    public void Warns_of_what_it_cannot_use(string line, string warning, double pitch)
    {
        using StoredScan scan = Open(line);
        Assert.Contains(warning, Assert.Single(scan.Warnings));
        AssertClose([pitch], scan.Metadata.DetectorSpacing);
    }

    [Fact]
    public void One_part_of_a_stack_is_read_with_a_warning()
    {
        WriteFrames(view => $"tall~01{view:D8}.tif");
        using StoredScan scan = Open("Filename Prefix=tall~01\nNumber of connected scans=2");
        Assert.Contains("tall~0100000003.tif", scan.Description);
        Assert.Contains("one of 2 connected scans", Assert.Single(scan.Warnings));
    }

    [Theory]
    [InlineData("Scanning Trajectory=SPIRAL", "helical")]
    [InlineData("Number of connected scans=3", "stitched")]
    [InlineData("Number Of Horizontal Offset Positions=2", "stitched")]
    [InlineData("Camera Offset=ON", "stitched")]
    [InlineData("Number of Files=6", "states 6 projections, but there are 4")]
    public void Says_why_a_scan_cannot_be_read(string line, string message) =>
        Assert.Contains(message, Refusal(Write("rat1.log", Log + line)));

    [Fact]
    public void Projections_may_be_bitmaps()
    {
        foreach (int view in Enumerable.Range(0, Views))
            File.Copy(Foreign("grey.bmp"), Folder[$"rat1{view:D4}.bmp"]);
        using StoredScan measured = Open("");
        Assert.Equal(Columns, measured.Sinograms.Shape.Columns);

        Array.ForEach(Directory.GetFiles(Folder.Root, "*.tif"), File.Delete);
        using StoredScan bitmaps = Open("Number Of Rows=5\nNumber Of Columns=7");
        Assert.Equal([60, 61, 62, 63, 64, 65, 66], Slice(bitmaps.Sinograms, 2)[..7]);
    }

    [Fact]
    public void Mutated_files_are_read_or_refused()
    {
        string path = Write("rat1.log", Log);
        Assert.NotEqual(0, Damage.Mutate(path, () => Exercise(path)));
        Assert.Equal(0, Damage.Mutate(Write("rat1_TS.csv", "Line,Y1,Y2\n0,-2,7\n1,-1.5,3\n2,0.5,1\n"), () => Exercise(path)));
    }

    private StoredScan Open(string lines) => ScanFile.Open(Write("rat1.log", Log + lines));
}
