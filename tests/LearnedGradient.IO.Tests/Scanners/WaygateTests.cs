using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class WaygateTests : ScannerFixture
{
    private const string Settings = """
        [General]
        Version-pca=2
        [Geometry]
        FDD=800.0
        FOD=100.0
        VoxelSizeX=0.025
        VoxelSizeY=0.025
        CalibValue=-1.250
        cx=4.5
        cy=1.0
        [CT]
        NumberImages=4
        StartImg=5
        RotationSector=360.0
        [CalibValue]
        NumberImages=18
        [Image]
        DimX=10
        DimY=3
        FreeRay=5000
        [Detector]
        PixelsizeX=0.2
        PixelsizeY=0.2
        [Helixscan]
        Active=0

        """;

    public WaygateTests() => WriteFrames(view => $"gear (2){view + 1:D5}.tif", Views + 1);

    [Fact]
    public void Reads_the_folder()
    {
        Write("gear (2).pca", Settings);
        using StoredScan scan = ScanFile.Open(Folder.Root);
        ScanMetadata stated = scan.Metadata;
        IsRamp(scan.Sinograms, Rows, Views, Columns);
        AssertAngles([0, 90, 180, 270], scan);
        AssertClose([100, 800], stated.SourceToAxis, stated.SourceToDetector);
        AssertClose([0.2, 0.2], stated.DetectorSpacing, stated.RowSpacing);
        AssertClose([3.25, 1, 5000], stated.Center, stated.CenterRow, stated.OpenBeam);
        Assert.True(stated.IsCone);
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void The_stages_list_gives_the_angles()
    {
        WriteStage(rise: 0);
        using StoredScan scan = ScanFile.Open(Write("gear (2).pca", Settings));
        AssertAngles([10, 100, 190, 280], scan);
    }

    [Fact]
    public void A_rising_stage_is_a_helix_on_which_the_object_moves_towards_the_top_row()
    {
        WriteStage(rise: 2);
        using var scan = Scan.Open(Write("gear (2).pca", Settings), new() { Center = 4.5, RollDegrees = 0 });
        (double[] first, double[] next) = (scan.Geometry.Vectors(0), scan.Geometry.Vectors(1));
        AssertClose([2, 0.2], next[2] - first[2], first[11]);

        File.WriteAllText(Folder["GEAR (2).PCJ"], File.ReadAllText(Folder["GEAR (2).PCJ"]).Replace("\t72\t", "\t73\t"));
        Assert.Contains("strays from a helix by 1 mm", Refusal(Folder["gear (2).pca"]));
    }

    [Fact]
    public void A_tilt_is_laminography()
    {
        using StoredScan scan = ScanFile.Open(Write("gear (2).pca", Settings + "[Geometry]\nTilt=45"));
        Assert.Equal(-45, scan.Metadata.LaminographyDegrees);
        Assert.Contains("has not been checked", Assert.Single(scan.Warnings));
    }

    [Theory]
    [InlineData("Active=1", "helical")]
    [InlineData("[Multiscan]\nActive=1", "stitched")]
    [InlineData("[VSensor]\nNumTiles=2", "stitched")]
    [InlineData("[Trajectory]\nActive=1", "non-circular")]
    public void Other_modes_are_refused_by_name(string lines, string kind) =>
        Assert.Contains($"This is a {kind} scan", Refusal(Write("gear (2).pca", Settings + lines)));

    [Fact]
    public void The_log_gives_the_angles_where_there_is_no_list()
    {
        WriteLog();
        using StoredScan scan = ScanFile.Open(Write("gear (2).pca", Settings.Replace("100.0", "\"100.0\"")));
        AssertAngles([0.5, 90.5, 180.5, 270.5], scan);
        Assert.True(scan is { Warnings: [], Metadata.SourceToAxis: 100 });
    }

    [Fact]
    public void Mutated_files_are_read_or_refused()
    {
        string path = Write("gear (2).pca", Settings);
        Assert.NotEqual(0, Damage.Mutate(path, () => Exercise(path)));
        Assert.Equal(0, Damage.Mutate(WriteLog(), () => Exercise(path)));
        Assert.NotEqual(0, Damage.Mutate(WriteStage(rise: 0), () => Exercise(path)));
    }

    private string WriteLog() => Write(
        "gear (2).pcp",
        "datos|x 2 acquisition\nImgNr\tRotPos\tU\tI\tTime\n" + string.Concat(Enumerable.Range(0, Views + 1)
            .Select(view => $"{view + 1}\t{90 * view}.500\t190\t130\t2024-01-05 12:00:0{view}\n")));

    private string WriteStage(int rise) => Write(
        "GEAR (2).PCJ",
        "[Info]\nNumImages=4\n\n[Data]\n;ImgNr\tXS\t\tYS\t\tZS\t\tRS\t\tXD\n" + string.Concat(Enumerable.Range(0, Views + 1)
            .Select(view => $"{view + 1}\t0.0\t{70 + rise * view}\t-100\t{10 + 90 * view}\t0.2\t\n")));
}
