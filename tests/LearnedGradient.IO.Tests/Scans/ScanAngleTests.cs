namespace LearnedGradient.IO.Tests;

public sealed class ScanAngleTests : ScanFixture
{
    private static readonly DiscScan Discs = new(Views: 90) { Noise = 0.005 };

    [Theory]
    [InlineData(180, true, 63.5)]
    [InlineData(180, false, 70.2)]
    [InlineData(360, false, 70.2)]
    [InlineData(360, true, 55.8)]
    public void The_arc_and_a_repeated_end_are_read_from_the_data(double arc, bool includeEnd, double center)
    {
        DiscScan discs = Discs with { Arc = arc, IncludeEnd = includeEnd, Center = center };
        Scan scan = Open(Save(discs));
        AssertAngles(discs.Degrees, scan);
        Assert.Contains("assumed", Finding(scan, "Angles"));
    }

    [Fact]
    public void A_stated_arc_is_kept_but_a_repeated_end_is_pointed_out()
    {
        DiscScan discs = Discs with { Arc = 360, IncludeEnd = true };
        string path = Save(discs);
        Scan excluded = Open(path, new() { ArcDegrees = 360 });
        Scan included = Open(path, new() { ArcDegrees = 360, IncludeEnd = true });
        AssertAngles((discs with { IncludeEnd = false }).Degrees, excluded);
        Assert.Contains("ScanOptions.IncludeEnd", Assert.Single(excluded.Warnings));
        AssertAngles(discs.Degrees, included);
        Assert.Empty(included.Warnings);
    }

    [Fact]
    public void An_angle_file_is_used_as_it_is()
    {
        double[] uneven = [.. Discs.Degrees.Select((angle, view) => angle + view % 3 * 0.5)];
        Scan scan = Open(Save(Discs), new() { AnglesPath = SaveAngles(uneven) });
        AssertAngles(uneven, scan);
        Assert.Contains("unevenly", Finding(scan, "Angles"));
    }

    [Fact]
    public void Angles_that_are_all_alike_are_pointed_out() => Assert.Contains(
        Open(Save(Discs), new() { AnglesPath = SaveAngles(new double[Discs.Views]), Center = 63.5 }).Warnings,
        warning => warning.Contains("one or two directions"));

    [Fact]
    public void Radians_in_an_angle_file_are_converted_aloud_unless_the_unit_is_given()
    {
        double[] radians = [.. Discs.Degrees.Select(angle => angle * Math.PI / 180)];
        (string path, var request) = (Save(Discs), new ScanOptions { AnglesPath = SaveAngles(radians) });
        Scan guessed = Open(path, request), told = Open(path, request with { AngleUnit = AngleUnit.Radians });
        AssertAngles(Discs.Degrees, guessed);
        Assert.Contains("ScanOptions.AngleUnit", Assert.Single(guessed.Warnings));
        AssertAngles(Discs.Degrees, told);
        Assert.Empty(told.Warnings);
        AssertAngles(radians, Open(path, request with { AngleUnit = AngleUnit.Degrees }));
    }

    [Fact]
    public void Radians_where_degrees_are_promised_are_an_error()
    {
        string path = Save(Discs);
        Assert.Contains("radians", Refusal(path, new() { ArcDegrees = 3.14 }));

        SaveGeometry(new ParallelBeam(Angles.Even(90, 0, Math.PI / 90), new Detector(128)));
        Assert.Contains("ScanOptions.AngleUnit", Refusal(path));
        AssertAngles(Discs.Degrees, Open(path, new() { AngleUnit = AngleUnit.Radians }));
    }

    [Theory]
    [InlineData(360)]
    [InlineData(230)]
    public void A_fan_that_turns_the_other_way_is_warned_of(double arc)
    {
        DiscScan backwards = Discs with { Arc = -arc, SourceToAxis = 200, Center = 66 };
        string path = Save(backwards);
        var request = new ScanOptions { ArcDegrees = arc, SourceToAxis = 200, SourceToDetector = 400, Spacing = 2 };
        Assert.Contains("Try ScanOptions.Reverse", Assert.Single(Open(path, request).Warnings));

        Scan reversed = Open(path, request with { Reverse = true, StartAngleDegrees = 10 });
        AssertAngles([.. backwards.Degrees.Select(angle => angle + 10)], reversed);
        Assert.Empty(reversed.Warnings);
    }

    [Theory]
    [InlineData(90, 120, null, true)]
    [InlineData(90, 190, 200.0, true)]
    [InlineData(90, 230, 200.0, false)]
    [InlineData(8, 360, 200.0, false)]
    public void Only_a_limited_arc_is_warned_of(int views, double arc, double? sourceToAxis, bool isLimited)
    {
        DiscScan discs = Discs with { Views = views, Arc = arc, SourceToAxis = sourceToAxis };
        SaveGeometry(discs.Geometry);
        Assert.Equal(isLimited ? [true] : [], Open(Save(discs)).Warnings.Select(text => text.Contains("limited-angle scan")));
    }
}
