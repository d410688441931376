namespace LearnedGradient.Tests;

/// <summary>What an adaptive model is told of a scan.</summary>
public class ScanConditionTests : FlawTest
{
    [Theory]
    [MemberData(nameof(Seeds), 4)]
    public void A_dip_before_the_shadow_is_measured_and_noise_is_not_taken_for_one(int seed)
    {
        // Air, a dip of a tenth, and a shadow of height 1, each view in another place.
        double Undershoot(float dip) => ShadowEdge.Undershoot(
            (stack(Enumerable.Range(0, 40).Select(view =>
                nn.functional.pad(tensor([-dip, .. Enumerable.Repeat(1f, 40), -dip]), [15 + view, 63 - view])))
                + 0.02 * Check.Normal(seed, 40, 120)).ToFloats(),
            cells: 120,
            sigma: 0.02);

        Assert.Equal(0.1, Undershoot(0.1f), 0.012);
        Assert.InRange(Undershoot(0), 0, 0.008);
    }

    [Fact]
    public void The_sums_of_the_views_show_the_noise_and_what_no_object_explains()
    {
        Tensor clean = Data(new DiscScan(400, 128)), noisy = clean + 0.05 * Check.Normal(0, 400, 128);
        Assert.Equal(0.05, NoiseSpectrum.OfSums(noisy.ToFloats(), 128), 0.008);

        noisy[200] *= 0.8;
        Assert.InRange(NoiseSpectrum.OfSums(noisy.ToFloats(), 128), 0.065, 1);
    }
}
