namespace LearnedGradient.Tests;

public class NoiseSpectrumTests : TensorTest
{
    [Theory]
    [MemberData(nameof(Seeds), 8)]
    public void Selection_finds_what_sorting_does(int seed)
    {
        var random = new Random(seed);
        float[] values = [.. Enumerable.Range(0, random.Next(1, 60)).Select(_ => (float)random.Next(1 + 10 * seed))];
        Assert.Equal(values.Order(), values.Select((_, place) => Statistics.Ranked([.. values], place)));
    }

    [Fact]
    public void Texture_passes_for_noise_among_neighbours_but_not_among_broad_patterns()
    {
        var scan = new ParallelBeam(Angles.Even(48, 0, 3.75), new Detector(192), new ImageGrid(192, 192));
        Tensor texture = new DiskMask(scan.Image, 80).Apply(1 + GaussianBlur.Blur(Check.Normal(0, 192, 192), 1));
        float[] data = (new RayTransform(scan).Apply(texture) + 0.5 * Check.Normal(1, 48, 192)).ToFloats();

        Assert.InRange(NoiseSpectrum.InObject(data, 192, 4), 2, 20);
        Assert.Equal(0.5, NoiseSpectrum.Inconsistent(data, 192, breadth: 8), 0.15);
        Assert.Equal(0.5 * Math.Sqrt(20.0 / 36), NoiseSpectrum.InAir(data, 192, 1), 0.05);
    }

    [Fact]
    public void Shared_noise_shows_its_whole_power_among_broad_patterns()
    {
        float[] noise = GaussianBlur.BlurRows(Check.Normal(0, 64, 512), 2).ToFloats();
        Assert.InRange(NoiseSpectrum.OfNeighbours(noise, 512), 0, 0.05);
        Assert.Equal(1, NoiseSpectrum.Inconsistent(noise, 512, breadth: 12), 0.15);
    }
}
