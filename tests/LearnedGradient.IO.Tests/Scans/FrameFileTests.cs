namespace LearnedGradient.IO.Tests;

public sealed class FrameFileTests : ScanFixture
{
    private const int Views = 6, Rows = 3, Cells = 8;

    private static readonly ScanOptions Plain =
        new() { Projections = true, ArcDegrees = 180, Center = 3.5, Stripes = StripeTreatment.Keep, Ignore = Flaws.All };

    [Theory]
    [InlineData("flat_*", false)]
    [InlineData("flat_?.tif\nflat_2.npy", false)]
    [InlineData("flat_1.tif\nflat_2.npy\nflat_1.tif", false)]
    [InlineData("flat_*", true)]
    public void Patterns_and_several_files_give_the_mean_of_all_their_frames(string flats, bool isHorizontal)
    {
        // One picture of 100 and a stack of 200 and 600 have a mean of 300.
        Volumes.Write(new(Folder["flat_1.tif"], new(1, Rows, Cells, IsStack: false)), (_, _) => Frames(100));
        Save("flat_2.npy", Frames(200, 600), 2, Rows, Cells);
        Save("dark_1.npy", Frames(10), Rows, Cells);
        Save("dark_2.npy", Frames(30), Rows, Cells);
        Scan scan = Open(Save("scan.npy", Frames([.. Enumerable.Repeat(90f, Views)]), Views, Rows, Cells), Plain with
        {
            FlatPath = string.Join('\n', flats.Split('\n').Select(name => Folder[name])),
            DarkPath = Folder["dark_*.npy"],
            HorizontalAxis = isHorizontal,
            Center = 1,
        });

        Assert.StartsWith("the mean of 3 frames (from 2 files", Finding(scan, "Flat field"));
        AssertNear(Enumerable.Repeat(MathF.Log(4), scan.Shape.SliceLength), Values(scan, 2), 1e-5);
        Assert.Contains(Folder["dark_2.npy"], scan.Options.Files);
    }

    [Fact]
    public void A_pattern_that_matches_nothing_and_a_frame_of_another_size_are_named()
    {
        string scan = Save("scan.npy", Frames([.. Enumerable.Repeat(90f, Views)]), Views, Rows, Cells);
        ScanOptions options = Plain with { FlatPath = Folder["flat*.npy"] };
        Assert.Contains("flat*.npy: No file matches", Refusal(scan, options));
        Save("flat1.npy", Frames(100), Rows, Cells);
        Save("flat2.npy", new float[10], 2, 5);
        Assert.StartsWith(Folder["flat2.npy"], Refusal(scan, options));
    }

    [Fact]
    public void Beside_a_scan_without_a_header_the_flats_have_none()
    {
        File.WriteAllBytes(Folder["scan.raw"], NpyBytes.Floats(Frames([.. Enumerable.Repeat(75f, Views)])));
        File.WriteAllBytes(Folder["flat.raw"], NpyBytes.Floats(Frames(100, 200, 600)));
        ScanOptions options = Plain with { Shape = "6x3x8", Dtype = "float32", FlatPath = Folder["flat.raw"] };
        AssertNear(Enumerable.Repeat(MathF.Log(4), Views * Cells), Values(Open(Folder["scan.raw"], options), 1), 1e-5);
    }

    /// <summary>Frames of these levels, times a gain that differs in each pixel.</summary>
    private static float[] Frames(params float[] levels) =>
        [.. levels.SelectMany(level => Enumerable.Range(0, Rows * Cells).Select(pixel => level * (1 + pixel / 50f)))];
}
