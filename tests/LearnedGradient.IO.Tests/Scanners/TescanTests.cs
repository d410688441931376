using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class TescanTests : ScannerFixture
{
    private const string Geometry = """
        [CT-parameters IN]
        SOD = "50.000000"
        SDD = "200.000000"
        COR = "4.250000"
        VC = "1.500000"
        Pixel size = "0.149600"
        Tilt = "0.000000"

        """;

    private const string DataSettings = Geometry + """
        Start angle = "0.000000"
        Last angle = "360.000000"
        Direction = "1.000000"
        [Data set settings]
        number projections = "4"
        basename = ""
        import ROI = "0;0;10;3;"
        import binning = "1.000000"

        """;

    public TescanTests()
    {
        WriteFrames(view => $"scan_{view:D6}.tif");
        WriteFrames(view => $"io{view:D6}.tif", 2);
        WriteFrames(view => $"di{view:D6}.tif", 1);
    }

    [Fact]
    public void Reads_the_folder_or_either_of_its_texts()
    {
        string[] paths = [Write("data settings XRE.txt", DataSettings), Write("scan settings.txt", "SDD : 200"), Folder.Root];
        foreach (string path in paths)
        {
            using StoredScan scan = ScanFile.Open(path);
            ScanMetadata stated = scan.Metadata;
            IsRamp(scan.Sinograms, Rows, Views, Columns);
            IsRamp(scan.Flats, Rows, 2, Columns);
            IsRamp(scan.Darks, Rows, 1, Columns);
            AssertAngles([0, 120, 240, 360], scan);
            AssertClose([50, 200, 0.1496], stated.SourceToAxis, stated.SourceToDetector, stated.DetectorSpacing);
            AssertClose([4.25, 1.5], stated.Center, stated.CenterRow);
            Assert.True(scan is { Warnings: [], Metadata: { IsCone: true, RollDegrees: null } });
        }
    }

    [Fact]
    public void Of_two_settings_in_a_folder_those_of_the_acquisition_are_read()
    {
        Write("data settings XRE.txt", DataSettings);
        Write(
            "Acquisition settings XRE.txt",
            Geometry + "[Acquisition settings]\ntotal projections = \"4\"\nCT start angle = \"10\"\nCT stop angle = \"220\"");
        using StoredScan scan = ScanFile.Open(Folder.Root);
        AssertAngles([10, 80, 150, 220], scan);
    }

    [Fact]
    public void A_cropped_import_does_not_place_the_axis_and_the_direction_sets_the_sign()
    {
        string changes = "import ROI = \"2;0;8;3;\"\n[CT-parameters IN]\nDirection = \"-1\"";
        using StoredScan scan = ScanFile.Open(Write("data settings XRE.txt", DataSettings + changes));
        AssertAngles([0, -120, -240, -360], scan);
        Assert.Null(scan.Metadata.Center);
    }

    [Fact]
    public void A_walnuts_pictures_are_turned_and_meet_its_vectors_in_reverse_order()
    {
        double[][] vectors = [.. Enumerable.Range(0, Views).Select(view => Math.SinCos(view * Math.PI / 2)).Select(turn => new[]
        {
            60 * turn.Sin, -60 * turn.Cos, 1, -130 * turn.Sin, 130 * turn.Cos, 0.5,
            0.15 * turn.Cos, 0.15 * turn.Sin, 0, 0, 0, 0.15,
        })];
        Write("data settings XRE.txt", DataSettings);
        Write("scan_geom_original.geom", "1 2 3");
        Assert.Contains("not twelve numbers for each of the 4", Refusal(Folder.Root));
        string list = Write("scan_geom_corrected.geom", string.Join('\n', vectors.Select(view => string.Join("  ", view))));

        // The authors read numpy.transpose(numpy.flipud(picture)) of file n - 1 - i for their row i.
        using (StoredScan stored = ScanFile.Open(Folder.Root))
        {
            foreach (ISliceReader reader in new[] { stored.Sinograms, stored.Flats, stored.Darks })
            {
                IEnumerable<float> row =
                    from file in Enumerable.Range(0, reader.Shape.Rows)
                    from cell in Enumerable.Range(0, Rows)
                    select Projection(file)[(Rows - 1 - cell) * Columns + 7];
                Assert.Equal(row, Slice(reader, 7));
            }
        }

        using (var scan = Scan.Open(Folder.Root, new() { Ignore = Flaws.All }))
        {
            Assert.Equal((Columns, Rows, "mm"), (scan.Geometry.DetectorRows, scan.Geometry.DetectorColumns, scan.LengthUnit));
            AssertClose(vectors[^2], [.. scan.Geometry.Vectors(1).Cast<double?>()]);
        }

        Assert.NotEqual(0, Damage.Mutate(list, () => Exercise(Folder.Root)));
    }

    [Fact]
    public void A_folder_that_lacks_projections_is_not_called_CT_images()
    {
        Write("data settings XRE.txt", DataSettings);
        File.Delete(Folder["scan_000001.tif"]);
        var error = Assert.Throws<InvalidInputException>(() => new InspectionJob().Run(Folder.Root, null, new()));
        Assert.Contains("Projections are missing", error.Message);
    }

    [Fact]
    public void Mutated_settings_are_read_or_refused()
    {
        string path = Write("data settings XRE.txt", DataSettings);
        Assert.NotEqual(0, Damage.Mutate(path, () => Exercise(path)));
    }

    [Fact]
    public void A_2DeteCT_slice_has_its_frames_and_the_published_geometry()
    {
        WriteFrames(_ => "mode1/sinogram.tif", 1, rows: 3601, columns: 1912);
        WriteFrames(frame => $"mode1/{(frame == 2 ? "dark" : $"flat{frame + 1}")}.tif", 3, rows: 1, columns: 1912);
        using StoredScan scan = ScanFile.Open(Folder["mode1"]);
        IsRamp(scan.Flats, 1, 2, 1912);
        IsRamp(scan.Darks, 1, 1, 1912, offset: 60);
        AssertClose([360, 529.0005], scan.Metadata.AnglesDegrees[^1], scan.Metadata.SourceToDetector);
    }

    [ReferenceTheory]
    [InlineData("coffee", 0.031669, 973.4)]
    [InlineData("oat", 0.060005, 968.4)]
    public void A_real_folder_needs_no_options(string name, double voxel, double center)
    {
        using var scan = Scan.Open(ReferenceData.PathOf($"large/{name}"));
        var fan = Assert.IsType<FanBeam>(scan.Acquisition.Geometry);
        Assert.Equal(voxel, fan.Image.PixelSize, 1e-6);
        Assert.Equal(center, fan.Detector.Center, 0.5);
        Assert.Equal((3601, 360), (fan.Angles.Count, Math.Round(fan.Angles[^1], 6)));
    }
}
