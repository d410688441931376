using System.Text;
using System.Text.Json.Nodes;

namespace LearnedGradient.IO.Tests;

public sealed class GeometryFileTests : IDisposable
{
    private const string EvenAngles = """ "angles": { "count": 4, "startDegrees": 10, "stepDegrees": -2.5 }""";

    private static readonly string Version1 =
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Fixtures", "geometry-v1.json"));

    private static readonly Acquisition Expected = new(
        new FanBeam(Angles.FromDegrees([10, 7.5, 5, 2.5]), new Detector(96, 0.75, 46.25), 300, 450.5, new(48, 64, 0.625)),
        new PhotonCounts(2500, 0.03));

    private readonly TempFolder folder = new();

    private string JsonPath => folder["geometry.json"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void Version_1_keeps_its_meaning_and_its_keys()
    {
        Assert.Equal(Expected, Read(Version1));
        GeometryFile.Write(JsonPath, Expected);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Version1), JsonNode.Parse(File.ReadAllText(JsonPath))));
    }

    [Fact]
    public void Optional_keys_have_their_defaults() =>
        Assert.Equal(
            new Acquisition(new ParallelBeam(Angles.FromDegrees([0, 50, 7]), new Detector(5, 2, 2), new ImageGrid(5, 5, 2))),
            Read("""{ "beam": "parallel", "anglesDegrees": [0, 50, 7], "detector": { "count": 5, "spacing": 2 } }"""));

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16LE")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void Reads_what_editors_save(string encodingName)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        string text = ("// ° µm\n" + Version1).Replace("96", "96.0 /* cells */").Replace(" }", ", }").Replace("\n", "\r\n");
        foreach (byte[] mark in new[] { encoding.GetPreamble(), [] })
        {
            File.WriteAllBytes(JsonPath, [.. mark, .. encoding.GetBytes(text)]);
            Assert.Equal(Expected, GeometryFile.Read(JsonPath));
        }
    }

    [Theory]
    [InlineData("detector\"", "detecter\"", "\"detecter\" is unknown. Did you mean \"detector\"?")]
    [InlineData("center", "centre", "\"detector.centre\" is unknown. Did you mean \"center\"?")]
    [InlineData("pixelSize", "pixel_size", "Did you mean \"pixelSize\"?")]
    [InlineData("stepDegrees", "step", "Did you mean \"stepDegrees\"?")]
    [InlineData("photons", "Photons", "Did you mean \"photons\"?")]
    [InlineData("\"columns\"", "\"rows\"", "\"image.rows\" appears twice")]
    [InlineData("\"spacing\": 0.75,", "", "\"detector.spacing\" is missing")]
    [InlineData("\"version\": 1", "\"helix\": 1, \"version\": 4", "\"version\" is 4")]
    [InlineData("\"fan\"", "\"helix\"", "\"beam\" is \"helix\". Make it \"parallel\" or \"fan\" or \"cone\"")]
    [InlineData("\"fan\"", "\"cone\"", "\"version\" is 1, which has no cone beam. Make it 2")]
    [InlineData("\"fan\"", "\"parallel\"", "\"sourceToAxis\" does not go with a parallel beam")]
    [InlineData("\"fan\"", "\"\\ud800\"", "not valid Unicode")]
    [InlineData("\"counts\"", "\"line-integrals\"", "\"data.photons\" does not go with line integrals")]
    [InlineData(EvenAngles, EvenAngles + ", \"anglesDegrees\": [0]", "\"angles\" does not go with \"anglesDegrees\"")]
    [InlineData(EvenAngles, "\"angles\": [0, 1]", "Rename the key to \"anglesDegrees\"")]
    [InlineData(EvenAngles, "\"angles\": 30", "\"angles\" is 30. Make it an object")]
    [InlineData(EvenAngles, "\"anglesDegrees\": [0, null]", "\"anglesDegrees[1]\" is null")]
    [InlineData(EvenAngles, "\"anglesDegrees\": []", "Check \"anglesDegrees\"")]
    [InlineData("96", "96.5", "\"detector.count\" is 96.5")]
    [InlineData("96", "1e10", "\"detector.count\" is 1e10")]
    [InlineData("300", "\"300\"", "\"sourceToAxis\" is \"300\". Make it a number without quotes")]
    [InlineData("46.25", "1e999", "\"detector.center\" is 1e999")]
    [InlineData("0.625", "-1", "\"image.pixelSize\"")]
    [InlineData("450.5", "200", "\"sourceToDetector\"")]
    [InlineData("2500", "0", "\"data.photons\"")]
    [InlineData("450.5", "450,5", "not valid JSON at line 5")]
    public void A_mistake_is_named(string good, string bad, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Read(Version1.Replace(good, bad))).Message);

    [Fact]
    public void Refuses_a_text_above_the_limit() =>
        Assert.Contains("at most 8 MB", Assert.Throws<InvalidInputException>(() => Read(Version1.PadRight(9 << 20))).Message);

    [Theory]
    [InlineData(1000, 0.18, 0.36)]
    [InlineData(7, 0, 180.0 / 7)]
    [InlineData(459, 0, 360.0 / 458)]
    [InlineData(1, 45, 0)]
    public void Even_angles_are_written_with_their_step(int count, double start, double step) =>
        Assert.Equal(step, (double)GeometryFile.ToJson(Scan(Angles.Even(count, start, step)))["angles"]["stepDegrees"]);

    [Fact]
    public void Round_trips_are_exact_for_even_and_almost_even_angles()
    {
        var random = new Random(1);
        for (int trial = 0; trial < 200; trial++)
        {
            double Angle() => Math.Round(720 * random.NextDouble() - 360, random.Next(16));
            double[] degrees = [.. Angles.Even(random.Next(1, 50), Angle(), Angle())];
            if (trial % 2 == 0)
                degrees[degrees.Length / 2] = Math.BitIncrement(degrees[degrees.Length / 2]);

            Acquisition scan = Scan(Angles.FromDegrees(degrees));
            Assert.Equal(scan, Read(GeometryFile.ToJson(scan).ToJsonString()));
        }
    }

    [Fact]
    public void Damage_gives_a_result_or_a_message()
    {
        byte[] whole = Encoding.UTF8.GetBytes(Version1.TrimEnd());
        Damage.Truncate(whole, path => GeometryFile.Read(path));
        Damage.Scramble(whole, path => GeometryFile.Read(path));
    }

    [ReferenceFact]
    public void Reads_the_two_geometries_of_the_paper()
    {
        var ellipses = new ParallelBeam(Angles.Even(30, 3, 6), new Detector(182, 0.99461174), new ImageGrid(128, 128));
        var heads = new FanBeam(Angles.Even(1000, 0.18, 0.36), new Detector(1000, 0.72), 500, 1000, new ImageGrid(512, 512, 0.5));

        Assert.Equal(new(ellipses), GeometryFile.Read(ReferenceData.PathOf("reference/ellipses/geometry.json")));
        Assert.Equal(new(heads, new(10000, 0.02)), GeometryFile.Read(ReferenceData.PathOf("reference/heads/geometry.json")));
    }

    private static Acquisition Scan(Angles angles) => new(new ParallelBeam(angles, new Detector(9, 1.0 / 3, Math.PI)));

    private Acquisition Read(string text)
    {
        File.WriteAllText(JsonPath, text);
        return GeometryFile.Read(JsonPath);
    }
}
