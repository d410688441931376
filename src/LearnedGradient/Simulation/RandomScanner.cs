namespace LearnedGradient;

/// <summary>Scanners of all kinds, and the flaws of their data, for training a model that suits any of them.</summary>
internal static class RandomScanner
{
    /// <summary>
    /// Mostly sparse scans on small grids, which teach the most for their cost. But only large ones show the streaks of many
    /// views that are still too few, which look like texture.
    /// </summary>
    public static ScanGeometry Geometry(Random random)
    {
        bool dense = random.Chance(0.27), large = random.Chance(dense ? 0.05 : 0.17), fan = random.Chance(0.45);
        int side = (int)(large ? random.LogUniform(320, 560) : dense ? random.LogUniform(80, 176) : random.LogUniform(96, 224));
        int views = (int)(dense
            ? random.LogUniform(0.4 * side, 2 * side)
            : random.LogUniform(ModelCard.FewestViews * (large ? 2 : 1), 0.4 * side));
        return Geometry(side, views, fan, random);
    }

    /// <summary>
    /// The scanner of a few slices of a volume. They are smaller, so that an example costs about as much as a lone slice, and
    /// more often dense, as measured volumes are.
    /// </summary>
    public static ScanGeometry GeometryOfStack(Random random)
    {
        bool dense = random.Chance(0.45), large = random.Chance(dense ? 0.03 : 0.1), fan = random.Chance(0.45);
        int side = (int)(large ? random.LogUniform(144, 256) : dense ? random.LogUniform(56, 104) : random.LogUniform(64, 128));
        int views = (int)(dense ? random.LogUniform(0.4 * side, 2 * side) : random.LogUniform(ModelCard.FewestViews, 0.4 * side));
        return Geometry(side, views, fan, random);
    }

    /// <summary>The scanner of a <see cref="ConeSlab"/>. It is smaller again, since its rays cross so many slices.</summary>
    public static FanBeam GeometryOfCone(Random random)
    {
        int side = (int)random.LogUniform(48, 76);
        double views = random.Chance(0.6) ? random.LogUniform(0.4 * side, 1.6 * side) : random.Uniform(14, 0.4 * side);
        return (FanBeam)Geometry(side, (int)views, fan: true, random);
    }

    private static ScanGeometry Geometry(int side, int views, bool fan, Random random)
    {
        double arc = random.NextDouble() switch
        {
            < 0.1 => random.Uniform(30, 170),
            < 0.2 when fan => random.Uniform(190, 270),

            // Opposite views nearly repeat each other, or fill each other's gaps.
            < 0.28 when !fan => 360 * (1 - random.NextDouble() / views),
            _ => fan ? 360 : 180,
        };

        double start = random.Uniform(0, 360), step = arc / views, jitter = random.Chance(0.15) ? random.Uniform(0, 0.5) : 0;
        var angles = Angles.FromDegrees(
            Enumerable.Range(0, views).Select(view => start + step * (view + jitter * random.Uniform(-1, 1))));

        // The detector spans the inscribed circle, the diagonal, or something between; lengths are in pixels.
        double spacing = random.Chance(0.7) ? 1 : random.LogUniform(0.6, 1.6), radius = side * random.LogUniform(1.3, 8);
        double span = side * (random.Chance(0.55) ? 1 : random.Chance(0.6) ? 1.45 : random.Uniform(1, 1.45))
            * (fan ? 1 / Math.Sqrt(1 - Math.Pow(side / radius / 2, 2)) : 1);
        int cells = (int)Math.Ceiling(span / spacing);
        double center = (cells - 1) / 2.0 + (random.Chance(0.5) ? 0 : cells * random.Uniform(-0.04, 0.04));
        var grid = new ImageGrid(side, side);
        return fan
            ? new FanBeam(angles, new Detector(cells, 2 * spacing, center), radius, 2 * radius, grid)
            : new ParallelBeam(angles, new Detector(cells, spacing, center), grid);
    }

    public static bool IsDense(ScanGeometry geometry) => geometry.Angles.Count > 0.4 * geometry.Image.Rows;

    /// <summary>
    /// A noise level as a fraction of the mean line integral; now and then none. Dense scans get more, since they stand for large
    /// ones, in whose images the same share of noise is stronger.
    /// </summary>
    public static double NoiseLevel(ScanGeometry geometry, Random random) => random.Chance(0.05)
        ? 0
        : random.LogUniform(0.0025, ModelCard.MostNoise * (IsDense(geometry) ? 2 : 1));

    /// <summary>
    /// Adds noise as real detectors do: stronger behind the object, shared between cells and between the rows of a stack, with
    /// stripes and flicker. <paramref name="glow"/> is the sigma in cells over which it is shared, if not left to chance.
    /// </summary>
    public static Tensor Measure(Tensor clean, double level, Random random, double? glow = null) => Tensors.Scoped(() =>
    {
        using Generator generator = random.NextGenerator();
        Tensor noise = randn(clean.shape, generator: generator);
        long rows = clean.numel() / (clean.size(-2) * clean.size(-1));
        if ((glow ?? (random.Chance(0.5) ? random.LogUniform(0.4, 2.2) : null)) is { } sigma)
        {
            noise = GaussianBlur.BlurRows(noise, sigma);
            if (rows > 1 && random.Chance(0.75))
            {
                Tensor shared = SliceStack.Blur(noise, sigma * random.Uniform(0.5, 1.1));
                noise = shared * (noise.std([1, 2], keepdim: true) / shared.std([1, 2], keepdim: true));
            }

            noise += randn(clean.shape, generator: generator) * (random.Chance(0.5) ? 0 : random.Uniform(0, 0.4));
            noise /= noise.square().mean().sqrt();
        }

        // Poisson noise after the logarithm has a sigma of exp(p / 2), where p is the ray's attenuation.
        if (random.Chance(glow is null ? 0.6 : 0.9))
        {
            Tensor spread = exp(clean / clean.abs().max().clamp_min(1e-30) * random.LogUniform(0.2, 2.5));
            noise *= spread / spread.mean();
        }

        if (random.Chance(0.25))
            noise += randn([.. clean.shape[..^2], 1, clean.size(-1)], generator: generator) * random.LogUniform(0.1, 0.8);
        if (random.Chance(0.25))
            noise += (randn([clean.size(-2), 1], generator: generator) + random.Uniform(-1, 1)) * random.LogUniform(0.05, 0.5);
        return clean + noise * (clean.abs().mean() * level);
    });
}
