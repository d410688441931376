using System.Text;
using System.Text.Json.Nodes;

namespace LearnedGradient.IO.Tests;

public sealed class ConeGeometryFileTests : IDisposable
{
    private static readonly string Version1 = Fixture("geometry-v1.json"), Version2 = Fixture("geometry-v2.json");

    private static readonly ConeBeam Expected =
        new(Angles.Even(180, 0, 2), new FlatPanel(112, 104, 2, 57.3, 2.5, 49.6, 1.5), 240, 480, new(88, 96, 90, 1, 1.25));

    private readonly TempFolder folder = new();

    private string JsonPath => folder["geometry.json"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Version_2_keeps_its_meaning_and_its_keys()
    {
        Assert.Equal(Expected, GeometryFile.ReadCone(Saved(Version2)));
        GeometryFile.Write(JsonPath, Expected);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Version2), JsonNode.Parse(File.ReadAllText(JsonPath))));
    }

    [Fact]
    public void Version_3_keeps_its_meaning()
    {
        VectorGeometry helix = GeometryFile.ReadVectors(Saved(Fixture("geometry-v3.json")));
        Assert.True(helix is { ViewCount: 180, DetectorRows: 24, DetectorColumns: 112, IsCurved: true, IsParallel: false });
        Assert.Equal(new VolumeGrid(48, 96, 90, 1, 1.25) { Offset = (1, -2, 3) }, helix.Volume);

        // Two turns sink by 60 from z = 30, and the source lies 2 degrees below the central ray's point on the axis.
        (double sin, double cos) = double.SinCosPi(2.0 / 180);
        Assert.Equal([0, -240 * cos, 30 - 240 * sin], helix.Vectors(0)[..3], (a, b) => Math.Abs(a - b) < 1e-9);

        VectorGeometry free = GeometryFile.ReadVectors(Saved(Fixture("geometry-v3-vectors.json")));
        Assert.True(free is { ViewCount: 2, DetectorRows: 5, DetectorColumns: 12, IsParallel: true });
        Assert.Equal([0, 0, 1, 0, 0, 0, 1, 0, 0, 0, -2, 0], free.Vectors(1));
    }

    [Theory, InlineData("geometry-v3.json"), InlineData("geometry-v3-vectors.json")]
    public void Version_3_keeps_its_keys_and_damage_gives_a_result_or_a_message(string name)
    {
        GeometryFile.Write(JsonPath, GeometryFile.ReadVectors(Saved(Fixture(name))));
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Fixture(name)), JsonNode.Parse(File.ReadAllText(JsonPath))));
        Damage.Scramble(Encoding.UTF8.GetBytes(Fixture(name)), path => GeometryFile.ReadVectors(path));
    }

    [Fact]
    public void A_view_that_cannot_be_used_is_named_with_its_file() => Assert.Matches(
        "geometry.json.*View 1 ",
        Refusal(() => GeometryFile.ReadVectors(Saved(Fixture("geometry-v3-vectors.json").Replace("0, -2, 0]", "0, 0, 0]")))));

    [Fact]
    public void Optional_keys_have_their_defaults() => Assert.Equal(
        new ConeBeam(Angles.FromDegrees([0, 7]), new FlatPanel(5, 4, 2, 2, 2, 1.5, 0), 50, 200, new(4, 5, 5, 0.5, 0.5)),
        GeometryFile.ReadCone(Saved("""
            { "beam": "cone", "sourceToAxis": 50, "sourceToDetector": 200, "anglesDegrees": [0, 7],
              "detector": { "count": 5, "rows": 4, "spacing": 2 } }
            """)));

    [Fact]
    public void Either_kind_is_read_with_its_kind_of_data()
    {
        var counts = new PhotonCounts(900, 0.1);
        var written = GeometryContents.Of(VectorGeometry.Circular(Expected));
        GeometryFile.Write(JsonPath, written with { Slice = written.Slice with { Counts = counts }, StatesKind = true });

        GeometryContents read = GeometryFile.ReadAny(JsonPath);
        Assert.Equal((Expected, counts, true), (GeometryFile.ReadCone(JsonPath), read.Slice.Counts, read.StatesKind));
        GeometryContents fan = GeometryFile.ReadAny(Saved(Version1.Replace("\"version\": 1", "\"version\": 2")));
        Assert.True(fan is { Slice.Geometry: FanBeam, Volume: null });
    }

    [Fact]
    public void The_wrong_kind_is_named()
    {
        Assert.Matches("a cone beam.*, but.*ReadCone", Refusal(() => GeometryFile.Read(Saved(Version2))));
        Assert.Contains("a cone beam is needed", Refusal(() => GeometryFile.ReadCone(Saved(Version1))));
    }

    [Theory]
    [InlineData("\"rows\": 104,", "", "\"detector.rows\" is missing")]
    [InlineData("\"slices\": 88,", "", "\"image.slices\" is missing")]
    [InlineData("centerRow", "centreRow", "Did you mean \"centerRow\"?")]
    [InlineData("1.5", "90", "\"detector.rollDegrees\"")]
    [InlineData("88", "100000", "number of slices")]
    [InlineData("240", "40", "passes through")]
    public void A_mistake_is_named(string good, string bad, string message) =>
        Assert.Contains(message, Refusal(() => GeometryFile.ReadCone(Saved(Version2.Replace(good, bad)))));

    [Fact]
    public void Damage_gives_a_result_or_a_message()
    {
        byte[] whole = Encoding.UTF8.GetBytes(Version2.TrimEnd());
        Damage.Truncate(whole, path => GeometryFile.ReadCone(path));
        Damage.Scramble(whole, path => GeometryFile.ReadCone(path));
    }

    private static string Fixture(string name) => File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", name));

    private static string Refusal(Func<object> read) => Assert.Throws<InvalidInputException>(read).Message;

    private string Saved(string text)
    {
        File.WriteAllText(JsonPath, text);
        return JsonPath;
    }
}
