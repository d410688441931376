namespace LearnedGradient.IO.Tests;

public sealed class ScanValueTests : ScanFixture
{
    private static readonly DiscScan Discs = new(Views: 60);

    [Theory]
    [InlineData(1)]
    [InlineData(40000)]
    public void Intensities_are_recognised_and_repaired(double openBeam)
    {
        float[] readings = Discs.Intensities(openBeam);
        (readings[1000], readings[2000]) = (0, -0.01f);
        Scan scan = Open(Save(Discs, readings));
        Assert.Empty(scan.Repairs);
        AssertNear(Discs.LineIntegrals(), Values(scan), 0.02);
        Values(scan); // Reading a slice again does not count it again.
        Assert.StartsWith("2 readings", Assert.Single(scan.Repairs).Text);
        Assert.Matches("intensities.*assumed", Finding(scan, "Values"));
    }

    [Fact]
    public void A_stated_kind_is_obeyed_but_doubted()
    {
        SaveGeometry(Discs.Geometry);
        Scan scan = Open(Save(Discs, Discs.Intensities(1000)));
        Assert.Equal(Discs.Intensities(1000), Values(scan));
        Assert.Contains("ScanOptions.Kind = Intensities", Assert.Single(scan.Warnings));

        Scan integrals = Open(Save("integrals.npy", Discs.LineIntegrals(), 60, 128), new() { Kind = DataKind.Intensities });
        Assert.Contains(integrals.Warnings, text => text.Contains("ScanOptions.Kind = LineIntegrals"));
    }

    [Fact]
    public void The_saved_geometry_of_a_raw_scan_changes_nothing()
    {
        string path = Save(Discs, Discs.Intensities(1000));
        Scan first = Open(path);
        first.SaveGeometry(Folder["scan.json"]);
        Assert.Equal(Values(first), Values(Open(path)));
    }

    [Fact]
    public void A_flat_may_be_a_plain_row()
    {
        var request = new ScanOptions
        {
            FlatPath = Save("f.npy", [.. Enumerable.Repeat(900f, 128)], 128),
            Stripes = StripeTreatment.Keep,
        };
        AssertNear(Discs.LineIntegrals(), Values(Open(Save(Discs, Discs.Intensities(900)), request)), 1e-5);
    }

    [Fact]
    public void A_stack_that_may_be_projections_is_doubted()
    {
        string path = Save("p.npy", [.. Discs.LineIntegrals().Chunk(128).SelectMany(row => row.Concat(row))], 60, 2, 128);
        Assert.Contains(Open(path).Warnings, text => text.Contains("ScanOptions.Projections"));
        Assert.Empty(Open(path, new() { Projections = true }).Warnings);
    }

    [Theory]
    [InlineData(2, 128)]
    [InlineData(2, 3, 128)]
    [InlineData(3, 2, 128)]
    public void Each_slice_gets_its_own_flats_and_darks(params int[] shape)
    {
        static float Dark(int slice, int cell) => 100 + 50 * slice + cell % 7;
        static float Gain(int slice, int cell) => 1000 + 500 * slice + 40 * (cell % 5);
        string Frames(string name, Func<int, int, float> value) => Save(
            name,
            [.. Enumerable.Range(0, shape.Aggregate(1, (a, b) => a * b))
                .Select(i => value(shape is [2, 3, _] ? i / 384 : i / 128 % 2, i % 128))],
            shape);

        float[] readings = [.. Enumerable.Range(0, 2).SelectMany(slice =>
            Discs.Intensities(1).Select((passed, i) => Dark(slice, i % 128) + Gain(slice, i % 128) * passed))];
        Scan scan = Open(Save("raw.npy", readings, 2, 60, 128), new()
        {
            FlatPath = Frames("flat.npy", (slice, cell) => Dark(slice, cell) + Gain(slice, cell)),
            DarkPath = Frames("dark.npy", Dark),
            Stripes = StripeTreatment.Keep,
        });
        AssertNear(Discs.LineIntegrals(), Values(scan, 0), 1e-5);
        AssertNear(Discs.LineIntegrals(), Values(scan, 1), 1e-5);
    }

    [Fact]
    public void Flats_of_another_width_are_refused() =>
        Assert.Matches("f.npy.*2 x 5.*60 x 128", Refusal(Save(Discs), new() { FlatPath = Save("f.npy", new float[10], 2, 5) }));

    [Fact]
    public void Named_air_cells_follow_a_fading_source()
    {
        string path = Save(Discs, [.. Discs.Intensities(1000).Select((reading, i) => reading / (1 + i / 128))]);
        AssertNear(Discs.LineIntegrals(), Values(Open(path, new() { AirCells = ..10, Stripes = StripeTreatment.Keep })), 1e-5);
        Assert.Contains("ScanOptions.AirCells", Refusal(path, new() { AirCells = 120..130 }));
    }

    [Fact]
    public void Stripes_stay_in_line_integrals_unless_asked()
    {
        float[] striped = [.. Discs.LineIntegrals().Select((value, i) => i % 128 == 64 ? value + 0.3f : value)];
        string path = Save(Discs, striped);
        Assert.Equal(striped, Values(Open(path)));
        AssertNear(Discs.LineIntegrals(), Values(Open(path, new() { Stripes = StripeTreatment.Remove })), 0.1);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(500)]
    public void Counts_are_passed_on_untouched(double openBeam)
    {
        var dose = new PhotonCounts(500, 0.02);
        float[] counts = [.. Discs.Intensities(openBeam).Select((count, i) => i % 97 == 0 ? 0 : MathF.Round(count))];
        SaveGeometry(Discs.Geometry, dose);
        Scan scan = Open(Save(Discs, counts), new() { Ignore = Flaws.Outliers });
        Assert.Equal(counts, Values(scan));
        Assert.Equal(dose, scan.Acquisition.Counts);
        Assert.Empty(scan.Warnings);
    }

    [Fact]
    public void Counts_need_a_dose_and_cannot_be_negative()
    {
        float[] counts = Discs.Intensities(500);
        counts[130] = -1;
        string path = Save(Discs, counts);
        Assert.Contains("ScanOptions.Photons", Refusal(path, new() { Kind = DataKind.Counts }));
        Assert.Contains("view 1, column 2", Refusal(path, new() { Photons = 500 }));
    }

    [Fact]
    public void A_model_for_counts_does_not_make_counts_of_line_integrals()
    {
        var model = new Acquisition(Discs.Geometry, new PhotonCounts(500, 1));
        ScanOptions request = ForModel("counts", model);
        Assert.Null(Open(Save(Discs), request).Acquisition.Counts);
        Assert.Equal(model, Open(Save("counts.npy", Discs.Intensities(500), 60, 128), request).Acquisition);
    }
}
