namespace LearnedGradient;

/// <summary>
/// Measures images: Poisson counts, or line integrals with Gaussian noise. A noise level of zero gives the exact mean.
/// </summary>
internal sealed class SimulatedScanner(Acquisition acquisition, double noise)
{
    private readonly RayTransform projection = new(acquisition.Geometry);

    public Tensor Measure(Tensor images, Random random) => Tensors.Scoped(() =>
    {
        Tensor integrals = projection.Apply(images);
        if (acquisition.Counts is not { } counts)
            return Noise.Gaussian(integrals, noise, random);

        Tensor mean = new BeerLambert(counts).Apply(integrals);
        return noise == 0 ? mean : Noise.Poisson(mean, random);
    });
}
