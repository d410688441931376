using LearnedGradient.IO;

namespace LearnedGradient.Tests;

/// <summary>What is worked out of a scan that states little: its layout, its kind of values and its last view.</summary>
public class GuessTests : FlawTest
{
    [Theory]
    [InlineData(90, 0.004)]
    [InlineData(180, 0.03)]
    [InlineData(360, 0.03)]
    public void The_closing_view_of_a_noisy_fan_is_found_and_none_is_made_up(int steps, double noise)
    {
        foreach (int extra in new[] { 0, 1 })
        {
            DiscScan discs = Discs(steps + extra, 128, fan: true) with { IncludeEnd = extra == 1, Noise = noise };
            Assert.Equal(360.0 / steps, Open(Data(discs), Known(discs)).Acquisition.Geometry.Angles[1], 1e-9);
        }
    }

    [Theory]
    [InlineData(0, 1.3, true)]
    [InlineData(0.6, 0.7, true)]
    [InlineData(0, 0.6, true)]
    [InlineData(0, 1.3, false)]
    [InlineData(0.6, 0.7, false)]
    public void Whole_numbers_that_are_bright_beside_the_object_are_intensities(double x, double radius, bool areIntensities)
    {
        var discs = new DiscScan(40, 64, 60) { Discs = [(x, 0, radius, 0.5), (x, 0.2, 0.1, 1)] };
        Tensor values = (1e4 * (areIntensities ? exp(-Data(discs)) : Data(discs))).round();
        Finding kind = Open(values, new() { ArcDegrees = 60 }).Findings.Single(finding => finding.Topic == "Values");
        Assert.StartsWith(areIntensities ? "intensities" : "line integrals", kind.Text);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_cube_of_projections_is_told_from_one_of_sinograms(bool isRaw)
    {
        var cone = new ConeBeam(Angles.Even(48, 0, 180.0 / 48), new FlatPanel(48, 48), 1e4, 1e4);
        Tensor sinograms = Balls.Detailed.Scan(cone) / 20;
        sinograms = isRaw ? exp(-sinograms) * linspace(1000, 900, 48).view(-1, 1) : sinograms;
        Scan asSinograms = Open(sinograms, new());
        Scan asProjections = Open(sinograms.transpose(0, 1).contiguous(), new());

        Assert.DoesNotContain(asSinograms.Findings, finding => finding.Topic == "Layout");
        Check.Close(asSinograms.Read(0, 48), asProjections.Read(0, 48), 1e-6);
    }

    [Theory]
    [InlineData(60, false)]
    [InlineData(60, true)]
    [InlineData(64, true)]
    public void A_flat_for_each_view_is_used_as_such_either_way_round(int views, bool isTransposed)
    {
        Tensor truth = 2 * Data(new DiscScan(views, 64)), flats = 1000 + 20 * Check.Normal(0, views, 64);
        Tensor Stored(Tensor array) => isTransposed ? array.t().contiguous() : array;
        ArrayFile.Write(Folder["flat.npy"], Stored(flats));
        var options = new ScanOptions { FlatPath = Folder["flat.npy"], Stripes = StripeTreatment.Keep, Ignore = Flaws.All };
        Check.Close(truth, Open(Stored(flats * exp(-truth)), options).Read(0)[0], 1e-4);
    }
}
