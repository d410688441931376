namespace LearnedGradient;

/// <summary>
/// A beam of two energies, of which a share is scattered, and cells that add up intensities. All three make a ray through much
/// matter read too low, so that no image fits the data.
/// </summary>
internal sealed class RealBeam
{
    private readonly ImageGrid grid;

    // The attenuation for a line integral of 1; the hard energy's share of the beam, and its share of that attenuation.
    private readonly double attenuation, hardShare, hardness;

    // The share of the intensity that is spread out, and the sigma of its spread as a length at the axis.
    private readonly double scattered, spread;

    /// <summary>Draws a beam for an object whose largest line integral is <paramref name="deepest"/>.</summary>
    public RealBeam(double deepest, ImageGrid grid, Random random)
    {
        this.grid = grid;
        attenuation = random.LogUniform(0.7, 4.5) / Math.Max(1e-6, deepest);
        (hardShare, hardness) = (random.Chance(0.7) ? random.Uniform(0.05, 0.5) : 0, random.Uniform(0.25, 0.7));
        scattered = random.Chance(0.6) ? random.LogUniform(0.005, 0.12) : 0;
        spread = grid.PixelSize * random.LogUniform(2, 0.12 * grid.Rows);
    }

    /// <summary>From the line integrals of rays so far apart to what cells of so many rays report.</summary>
    public Tensor Measure(Tensor integrals, double spacing, int rays) => Tensors.Scoped(() =>
    {
        // A complete scan has rays far deeper than a limited arc's, and in float32 nothing would be left of them.
        Tensor depth = (integrals * attenuation).clamp(-3, 12);

        // The share that is absorbed is zero beyond the detector's ends, as the blur assumes.
        Tensor absorbed = -(expm1(-depth) * (1 - hardShare) + expm1(-depth * hardness) * hardShare);
        absorbed = nn.functional.avg_pool1d(absorbed, rays, rays);
        if (scattered > 0)
            absorbed += (GaussianBlur.BlurRows(absorbed, spread / (spacing * rays)) - absorbed) * scattered;
        return -log1p(-absorbed) / attenuation;
    });

    /// <summary>An image with the cupping and the dark bands that FBP of a complete scan with this beam gives it.</summary>
    public Tensor AsCompleteScanShows(Tensor truth) => Tensors.Scoped(() =>
    {
        var complete = new ParallelBeam(
            Angles.Even(grid.Rows, 0, 180.0 / grid.Rows), new Detector(3 * grid.Rows / 2, grid.PixelSize), grid);
        Tensor ideal = new RayTransform(complete, ProjectorKind.Automatic).Apply(truth), real = Measure(ideal, grid.PixelSize, 1);

        // Only what a plain factor leaves passes through FBP, so edges stay as sharp as they were.
        Tensor factor = (real * ideal).sum() / ideal.square().sum().clamp_min(1e-12);
        return truth * factor + new FilteredBackProjection(complete, ProjectorKind.Automatic).Apply(real - ideal * factor);
    });
}
