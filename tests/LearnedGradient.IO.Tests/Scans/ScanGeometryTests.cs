namespace LearnedGradient.IO.Tests;

public sealed class ScanGeometryTests : ScanFixture
{
    private static readonly DiscScan Discs = new(Views: 60);

    private static readonly ParallelBeam Stated =
        new(Angles.Even(60, 10, 3), new Detector(128, 0.5, 60), new ImageGrid(40, 50, 2));

    private static readonly ScanOptions WithModel = ForModel("discs", new Acquisition(Stated));

    [Fact]
    public void A_sidecar_is_taken_as_it_is_and_its_data_are_not_altered()
    {
        SaveGeometry(Stated);
        Scan scan = Open(Save(Discs));
        Assert.Equal(new Acquisition(Stated), scan.Acquisition);
        Assert.Equal(Discs.LineIntegrals(), Values(scan));
        Assert.DoesNotContain(scan.Findings, finding => finding.Text.Contains("assumed"));
    }

    [Fact]
    public void Flags_go_before_the_geometry_file_and_that_before_the_sidecar()
    {
        SaveGeometry(Discs.Geometry);
        var request = new ScanOptions { GeometryPath = SaveGeometry(Stated, name: "other.json"), Center = 61, PixelSize = 3 };
        Assert.Equal(
            new ParallelBeam(Stated.Angles, new Detector(128, 0.5, 61), new ImageGrid(40, 50, 3)),
            Open(Save(Discs), request).Acquisition.Geometry);
    }

    [Fact]
    public void A_broken_sidecar_is_an_error()
    {
        File.WriteAllText(Folder["scan.json"], "{ broken");
        Assert.Contains("scan.json", Refusal(Save(Discs)));
    }

    [Fact]
    public void A_shape_that_contradicts_the_geometry_is_an_error_that_gives_both()
    {
        SaveGeometry(Stated);
        Assert.Matches("61 x 128.*60 x 128.*scan.json", Refusal(Save(Discs with { Views = 61 })));
    }

    [Fact]
    public void A_model_gives_the_geometry_only_if_nothing_else_does()
    {
        Assert.Equal(Stated, Open(Save(Discs), WithModel).Acquisition.Geometry);
        Assert.Equal(Discs.Geometry, Open(Save(Discs), WithModel with { ArcDegrees = 180 }).Acquisition.Geometry);
    }

    [Theory]
    [InlineData("flag")]
    [InlineData("geometry")]
    [InlineData("angles")]
    [InlineData("model")]
    [InlineData("data")]
    public void A_transposed_sinogram_is_turned_aloud(string settledBy)
    {
        float[] values = Discs.LineIntegrals();
        string path = Save("turned.npy", [.. values.Select((_, i) => values[i % 60 * 128 + i / 60])], 128, 60);
        Scan scan = Open(path, settledBy switch
        {
            "flag" => new() { Transpose = true },
            "geometry" => new() { GeometryPath = SaveGeometry(Stated) },
            "angles" => new() { AnglesPath = SaveAngles(Discs.Degrees) },
            "model" => WithModel,
            _ => null,
        });
        Assert.Equal(values, Values(scan));
        Assert.Contains("transposed", Finding(scan, "Layout"));
    }

    [Fact]
    public void A_square_array_with_a_stated_geometry_is_only_warned_of()
    {
        var square = new DiscScan(Views: 64, Cells: 64);
        float[] values = square.LineIntegrals(), turned = [.. values.Select((_, i) => values[i % 64 * 64 + i / 64])];
        SaveGeometry(square.Geometry);
        Scan scan = Open(Save(square, turned));
        Assert.Equal(turned, Values(scan));
        Assert.Contains("ScanOptions.Transpose", Assert.Single(scan.Warnings));
    }

    [Fact]
    public void Slices_are_picked_from_a_stack_of_projections()
    {
        string path = Save("stack.npy", [.. Enumerable.Range(0, 5 * 3 * 2).Select(i => (float)i)], 5, 3, 2);
        var request = new ScanOptions { AnglesPath = SaveAngles([0, 36, 72, 108, 144]), Slices = 1.. };
        Assert.Contains("ScanOptions.Projections", Refusal(path, request));
        Assert.Contains("ScanOptions.Slices", Refusal(path, request with { Projections = true, Slices = 2..4 }));

        Scan scan = Open(path, request with { Projections = true });
        Assert.Equal(new StackShape(2, 5, 2, IsStack: true), scan.Shape);
        Assert.Equal([4, 5, 10, 11, 16, 17, 22, 23, 28, 29], Values(scan, slice: 1));
    }

    [Fact]
    public void A_fan_defaults_to_a_full_circle_and_pixels_as_seen_at_the_axis()
    {
        DiscScan fan = Discs with { Arc = 360, SourceToAxis = 200 };
        Scan scan = Open(Save(fan), new() { SourceToAxis = 200, SourceToDetector = 400, Spacing = 2 });
        Assert.Equal(new FanBeam(Angles.Even(60, 0, 6), new(128, 2), 200, 400, new(128, 128, 1)), scan.Acquisition.Geometry);
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void The_center_is_searched_for_unless_it_is_stated()
    {
        string path = Save(Discs with { Center = 70.3 });
        double Center(ScanOptions request = null) => Open(path, request).Acquisition.Geometry.Detector.Center;
        Assert.Equal(70.3, Center(), tolerance: 0.2);

        SaveGeometry(Discs.Geometry);
        Assert.Equal(63.5, Center());
        Assert.Equal(70.3, Center(new() { Center = Estimable.Auto }), tolerance: 0.2);
    }

    [Fact]
    public void Impossible_requests_are_bad_input()
    {
        string path = Save(Discs);
        Assert.Contains("spacing", Refusal(path, new() { Spacing = -1 }));
        Assert.Contains("ScanOptions.ArcDegrees", Refusal(path, new() { ArcDegrees = 0 }));
        Assert.Contains("ScanOptions.SourceToDetector", Refusal(path, new() { SourceToAxis = 300 }));
        Assert.Contains("from the source", Refusal(path, new() { SourceToAxis = 300, SourceToDetector = 100 }));
        Assert.Contains(
            "ScanOptions.AnglesPath and ScanOptions.ArcDegrees",
            Refusal(path, new() { ArcDegrees = 180, AnglesPath = "angles.txt" }));
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, 300)]
    [InlineData(2, 200)]
    [InlineData(300, 1)]
    [InlineData(5, 7)]
    [InlineData(90, 64)]
    public void Blank_and_random_arrays_get_the_plain_defaults(int views, int cells)
    {
        var random = new Random(3);
        foreach ((float level, float spread) in new[] { (0f, 0f), (7, 0), (0, 1), (-1, 2), (1000, 30) })
        {
            float[] values = [.. Enumerable.Range(0, views * cells).Select(_ => level + spread * random.NextSingle())];
            Scan scan = Open(Save($"{level}+{spread}.npy", values, views, cells));
            Assert.Equal(new(new ParallelBeam(Angles.Even(views, 0, 180.0 / views), new Detector(cells))), scan.Acquisition);
            Assert.Equal(values, Values(scan));
            Assert.Empty(scan.Warnings);
        }
    }

    [Theory]
    [InlineData(12, 0)]
    [InlineData(30, 0.03)]
    [InlineData(180, 0)]
    [InlineData(180, 0.03)]
    public void Ordinary_half_circles_get_the_plain_defaults(int views, double noise)
    {
        (double, double, double, double)[][] objects =
        [
            Discs.Discs,
            [(0, 0, 0.6, 1)],
            [(0, 0.2, 0.5, 1)],
            [(0.3, 0, 0.2, 1)],
            [(0, 0, 0.95, 3), (0, 0, 0.85, -3)],
            [(0.4, 0, 0.2, 1), (-0.4, 0, 0.2, 1), (0, 0.4, 0.2, 1), (0, -0.4, 0.2, 1)],
        ];
        Assert.All(objects.Index(), item =>
        {
            DiscScan discs = Discs with { Views = views, Noise = noise, Discs = item.Item };
            Scan scan = Open(Save($"{item.Index}.npy", discs.LineIntegrals(), views, discs.Cells));
            Assert.Equal(discs.Geometry, scan.Acquisition.Geometry);
            Assert.Equal(discs.LineIntegrals(), Values(scan));
            Assert.Empty(scan.Warnings);
        });
    }
}
