using System.Text;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class NikonTests : ScannerFixture
{
    private const string Settings = """
        [XTekCT]
        Name=Zähne
        InputSeparator=_
        InputFolderName=
        SrcToObject=100.0
        SrcToDetector=400.0
        DetectorPixelsX=10
        DetectorPixelsY=3
        DetectorPixelSizeX=0.2
        DetectorPixelSizeY=0.25
        VirtualDetectorPixelSizeX=9
        Projections=4
        InitialAngle=5.0
        AngularStep=90.0
        WhiteLevel=60000.0

        """;

    private const string CtData = "Projections\tFrames\n4\t1\nProjection\tAngle(deg)\tTime(s)\n"
        + "1\t5,0\t0\n2\t95,5\t1\n3\t185,0\t2\n4\t274,5\t3\n5\t365,0\t4\n";

    public NikonTests() => WriteFrames(view => $"Zähne_{view + 1:D4}.tif");

    [Theory]
    [InlineData("iso-8859-1", '.')]
    [InlineData("utf-8", ',')]
    [InlineData("utf-16", ',')]
    public void Reads_the_file_or_its_folder_however_it_was_saved(string encoding, char decimalMark)
    {
        string text = (Settings + "ObjectOffsetX=0.05\nObjectRoll=0.5").Replace('.', decimalMark);
        foreach (string path in new[] { Write("copy.XTEKCT", text, Encoding.GetEncoding(encoding)), Folder.Root })
        {
            using StoredScan scan = ScanFile.Open(path);
            ScanMetadata stated = scan.Metadata;
            IsRamp(scan.Sinograms, Rows, Views, Columns);
            AssertAngles([-5, -95, -185, -275], scan);
            AssertClose([100, 400], stated.SourceToAxis, stated.SourceToDetector);
            AssertClose([0.2, 0.25], stated.DetectorSpacing, stated.RowSpacing);
            AssertClose([5.5, 0.5, 60000], stated.Center, stated.RollDegrees, stated.OpenBeam);
            Assert.True(stated is { IsCone: true, LengthUnit: "mm", IsLineIntegrals: false, AngleUnitIsStated: true });
            Assert.Empty(scan.Warnings);
        }
    }

    [Fact]
    public void An_old_file_gives_the_axis_at_the_panels_edges_and_zero_means_not_measured()
    {
        using StoredScan measured = Open("CentreOfRotationTop=0.19\nCentreOfRotationBottom=0.21\nDetectorOffsetY=0.25");
        AssertClose([5.5, 1.52753, 0], measured.Metadata.Center, measured.Metadata.RollDegrees, measured.Metadata.CenterRow);

        using StoredScan fresh = Open("CentreOfRotationTop=0.0\nCentreOfRotationBottom=0.0\nObjectTilt=0.0");
        Assert.True(fresh.Metadata is { Center: null, RollDegrees: null, CenterRow: null });
    }

    [Theory]
    [InlineData("_CTDATA.txt", CtData)]
    [InlineData("scan.ang", "Proj\tAngle(deg)\n1:\t-5.0\n2:\t-95.5\n3:\t-185.0\n4:\t-274.5\n5:\t-365.0\n")]
    public void Recorded_angles_win_unless_the_file_says_otherwise(string name, string table)
    {
        Write(name, table);
        using StoredScan recorded = Open(""), planned = Open("[CTPro]\nAngleFile_Use=False");
        AssertAngles([-5, -95.5, -185, -274.5], recorded);
        AssertAngles([-5, -95, -185, -275], planned);
        Assert.Contains(name, recorded.Description);
    }

    [Theory]
    [InlineData("1\t5\n2\t95\n", "2 rows for 4 views")]
    [InlineData("1\t5\n2\t?\n3\t185\n4\t275", "row 2")]
    [InlineData("1\t5\n3\t185\n4\t275\n5\t365", "not numbered in order")]
    [InlineData("", "empty")]
    public void A_broken_list_of_angles_gives_way_to_the_step(string table, string warning)
    {
        Write("_ctdata.txt", table);
        using StoredScan scan = Open("");
        AssertAngles([-5, -95, -185, -275], scan);
        Assert.Contains(warning, Assert.Single(scan.Warnings));
    }

    [Theory]
    [InlineData("SrcToObject=far", "\"far\" is not a positive number")]
    [InlineData("SrcToDetector=50", "before the axis")]
    [InlineData("ObjectOffsetX=3", "column of the axis")]
    [InlineData("Units=furlong", "furlong")]
    [InlineData("[CTPro]\nAngleFile_Use=True", "neither _ctdata.txt")]
    public void Unusable_values_are_named(string line, string warning)
    {
        using StoredScan scan = Open(line);
        Assert.Contains(warning, Assert.Single(scan.Warnings));
    }

    [Fact]
    public void Follows_a_Windows_path_to_the_projections_and_leaves_out_the_one_that_closes_the_turn()
    {
        WriteFrames(view => $"Raw/JAW_{view + 1:D4}.TIF", Views + 1);
        using StoredScan scan = Open("InputName=jaw\nInputFolderName=D:\\Scans\\raw\\");
        IsRamp(scan.Sinograms, Rows, Views, Columns);
        Assert.Contains("left out JAW_0005.TIF", scan.Description);
    }

    [Theory]
    [InlineData("ObjectTilt=89", "tilted by 89 degrees")]
    [InlineData("[XTekHelixCT]", "helical")]
    [InlineData("Name=other", "projections are missing")]
    [InlineData("Projections=5", "states 5 projections, but there are 4")]
    [InlineData("Projections=2", "states 2 projections, but there are 4")]
    [InlineData("Projections=2000000000", "the limit is")]
    [InlineData("DetectorPixelsX=20", "3 x 20, but Zähne_0001.tif is 3 x 10")]
    public void Says_why_a_scan_cannot_be_read(string line, string message) =>
        Assert.Contains(message, Refusal(Write("scan.xtekct", Settings + line)));

    [Fact]
    public void A_lost_or_damaged_projection_is_named()
    {
        string path = Write("scan.xtekct", Settings);
        Write("Zähne_0002.tif", "not a picture");
        Assert.Contains("Zähne_0002.tif: The file is damaged", Refusal(path));
        File.Delete(Folder["Zähne_0002.tif"]);
        Assert.Contains("between Zähne_0001.tif and Zähne_0003.tif", Refusal(path));
        File.Delete(Folder["Zähne_0001.tif"]);
        Assert.Contains("before Zähne_0003.tif", Refusal(path));
    }

    [Fact]
    public void A_folder_of_two_scans_needs_a_choice_and_naming_its_pictures_passes_over_both()
    {
        Write("a.xtekct", Settings);
        Write("b.xtekct", Settings);
        Assert.Contains("several scans: a.xtekct, b.xtekct", Refusal(Folder.Root));
        using StoredScan plain = ScanFile.Open(Folder.Root, "Zähne");
        Assert.False(plain.Metadata.IsCone);
    }

    [Fact]
    public void The_reconstructions_copy_gives_the_axis_and_is_no_second_scan()
    {
        Write("Zähne.xtekct", Settings + "CentreOfRotationTop=0\nCentreOfRotationBottom=0");
        string copy = Write(
            "Zähne_recon.xtekct", Settings + "Name=\"Zähne_recon\"\nCentreOfRotationTop=0.3\nCentreOfRotationBottom=\"0.3\"");
        foreach (string path in new[] { Folder.Root, Folder["Zähne.xtekct"], copy })
        {
            using StoredScan scan = ScanFile.Open(path);
            AssertClose([6], scan.Metadata.Center);
            Assert.Contains("Zähne_recon.xtekct", scan.Description);
            Assert.Empty(scan.Warnings);
        }
    }

    [Fact]
    public void A_tilted_axis_is_laminography_with_its_top_away_from_the_source_as_in_CIL()
    {
        using var scan = Scan.Open(Write("scan.xtekct", Settings + "ObjectTilt=30"));
        double[] view = scan.Geometry.Vectors(0);

        // Row 0 is on top, so up is towards lower z. The ray runs 400 mm, and sin 30 of that upwards.
        AssertClose([-200], view[5] - view[2]);
        Assert.Contains(scan.Warnings, warning => warning.Contains("LaminographyAngleDegrees the value 30"));
    }

    [Fact]
    public void A_helix_has_its_keys_under_another_heading()
    {
        string text = Settings.Replace("XTekCT", "XTekHelixCT") + "Pitch=0.2";
        using StoredScan scan = ScanFile.Open(Write("scan.xtekhelixct", text));
        AssertAngles([-5, -95, -185, -275], scan);
        AssertClose([0.2, 100], scan.Metadata.HelicalPitch, scan.Metadata.SourceToAxis);
        Assert.Contains("HelicalPitch the value -0.2", Assert.Single(scan.Warnings));
    }

    [Fact]
    public void Mutated_files_are_read_or_refused()
    {
        string path = Write("scan.xtekct", Settings);
        Assert.NotEqual(0, Damage.Mutate(path, () => Exercise(path)));
        Assert.Equal(0, Damage.Mutate(Write("_ctdata.txt", CtData), () => Exercise(path)));
        Assert.Equal(0, Damage.Mutate(Write("scan_recon.xtekct", Settings + "ObjectOffsetX=0.05"), () => Exercise(path)));
    }

    private StoredScan Open(string lines) => ScanFile.Open(Write("scan.xtekct", Settings + lines));
}
