using static LearnedGradient.GaussianBlur;

namespace LearnedGradient;

/// <summary>
/// A scan with the physics that the reconstructing projector leaves out. The true image keeps what a complete, noiseless scan
/// would show too, such as blur, fringes and cupping: a network that learned to undo those would have to guess.
/// </summary>
internal sealed class RealisticScan(ScanGeometry geometry, Random random)
{
    // How much finer the grid and the detector are on which a flawed scan is simulated.
    private const int Fine = 2;

    // The side of the grid on which the slow part of beam hardening is worked out.
    private const int CuppingSide = 48;

    private readonly ImageGrid grid = geometry.Image;

    /// <summary>Large scans are mostly measured ones, and small ones often simulated.</summary>
    private bool IsLarge => grid.Rows >= 300;

    /// <summary>The image and its noisy sinogram, each as a batch of one.</summary>
    public (Tensor Truth, Tensor Data) Of(ImageSource images) =>
        random.Chance(IsLarge ? 0.08 : 0.25) ? Ideal(images) : Flawed(images);

    /// <summary>As users simulate for themselves: on the same grid, with white noise.</summary>
    private (Tensor Truth, Tensor Data) Ideal(ImageSource images)
    {
        Tensor truth = new DiskMask(grid, VisibleRadius()).Apply(Furnished(images(grid, random), grid).unsqueeze(0));
        Tensor clean = new RayTransform(geometry, ProjectorKind.Automatic).Apply(truth);
        return (truth, Noise.Gaussian(clean, RandomScanner.NoiseLevel(geometry, random), random));
    }

    private (Tensor Truth, Tensor Data) Flawed(ImageSource images)
    {
        var fineGrid = new ImageGrid(Fine * grid.Rows, Fine * grid.Columns, grid.PixelSize / Fine);
        Tensor image = Imaged(Textured(Furnished(images(fineGrid, random), fineGrid), fineGrid)).unsqueeze(0);
        image = new DiskMask(fineGrid, VisibleRadius()).Apply(image);

        Detector cells = geometry.Detector;
        double slip = random.Chance(0.2) ? random.Uniform(-0.4, 0.4) : 0;
        var detector = new Detector(Fine * cells.Count, cells.Spacing / Fine, Fine * (cells.Center + slip) + (Fine - 1) / 2.0);
        Tensor data = new RayTransform(geometry.With(detector: detector, image: fineGrid), ProjectorKind.Automatic).Apply(image);
        if (random.Chance(0.2))
            data = Shaken(data, Fine * random.LogUniform(0.05, 0.5));
        (Tensor truth, data) = (nn.functional.avg_pool2d(image, Fine, Fine), nn.functional.avg_pool1d(data, Fine, Fine));

        if (random.Chance(0.15))
            (truth, data) = Hardened(truth, data);
        if (random.Chance(IsLarge ? 0.2 : 0.08))
            data += DetailOutsideTheField(images, truth);
        return (truth, RandomScanner.Measure(data, RandomScanner.NoiseLevel(geometry, random), random));
    }

    /// <summary>All that every view sees, so that some objects fill the grid; or only the inscribed circle.</summary>
    private double VisibleRadius()
    {
        double seen = Math.Min(-geometry.DistanceOfRay(0), geometry.DistanceOfRay(geometry.Detector.Count - 1));
        return random.Chance(0.75) ? seen : Math.Min(seen, grid.Rows * grid.PixelSize / 2);
    }

    /// <summary>Adds faint discs, dense metal and parts of the other sign.</summary>
    private Tensor Furnished(Tensor image, ImageGrid fineGrid)
    {
        Tensor unit = Pyramids.Amplitude(image.unsqueeze(0))[0].clamp_min(1e-6);
        image /= unit;
        if (random.Chance(0.3))
        {
            image *= 1 + Discs(
                fineGrid, random.Next(2, 12), 0.02, 0.2, () => random.LogUniform(0.005, 0.1) * (random.Chance(0.5) ? 1 : -1));
        }
        if (random.Chance(0.06))
            image += Discs(fineGrid, random.Next(1, 4), 0.008, 0.08, () => random.LogUniform(3, 30));
        if (random.Chance(0.03))
            image -= Discs(fineGrid, random.Next(1, 6), 0.04, 0.3, () => random.LogUniform(0.3, 2));
        return image;
    }

    private Tensor Discs(ImageGrid on, int count, double leastRadius, double mostRadius, Func<double> value) =>
        Phantoms.Sum(on, Enumerable.Range(0, count).Select(_ =>
        {
            double radius = random.LogUniform(leastRadius, mostRadius);
            return new Ellipse(value(), radius, radius, random.Uniform(-0.5, 0.5), random.Uniform(-0.5, 0.5), 0);
        }));

    /// <summary>
    /// Most real matter has structure that few views cannot resolve. A network that has seen too little of it draws grains and
    /// cracks in its place.
    /// </summary>
    private Tensor Textured(Tensor image, ImageGrid fineGrid)
    {
        if (!random.Chance(IsLarge ? 0.65 : 0.35))
            return image;

        var fields = new RandomFields(fineGrid, random);
        Tensor texture = fields.Texture(Fine * random.LogUniform(0.7, 5)) * random.LogUniform(0.04, 1);
        if (random.Chance(0.5))
            texture *= sigmoid(fields.Smooth(fields.Side * random.Uniform(0.1, 0.5)) * random.LogUniform(1, 30)) * 1.3;
        return image * (random.Chance(0.6) ? 1 + texture : exp(0.8 * texture));
    }

    /// <summary>A detector's blur and phase contrast's fringes act on each view alike, and so on the image.</summary>
    private Tensor Imaged(Tensor image)
    {
        if (random.Chance(0.3))
            image = Blur(image, Fine * random.LogUniform(0.4, 1.5));
        return random.Chance(0.2)
            ? image + (image - Blur(image, Fine * random.LogUniform(0.7, 2.5))) * random.LogUniform(0.2, 5)
            : image;
    }

    /// <summary>Moves each view by its own few cells, to first order.</summary>
    private Tensor Shaken(Tensor data, double sigma)
    {
        using Generator generator = random.NextGenerator();
        Tensor smooth = BlurRows(data, sigma), slope = (smooth.roll(-1, -1) - smooth.roll(1, -1)) / 2;
        return data + slope * randn([data.size(-2), 1], generator: generator) * sigma;
    }

    private (Tensor Truth, Tensor Data) Hardened(Tensor truth, Tensor data)
    {
        Tensor bend = -random.LogUniform(0.02, 0.25) / data.max().clamp_min(1e-6);
        double pixel = grid.PixelSize * grid.Rows / CuppingSide;
        var complete = new ParallelBeam(
            Angles.Even(64, 0, 180.0 / 64), new Detector(3 * CuppingSide / 2, pixel),
            new ImageGrid(CuppingSide, CuppingSide, pixel));
        Tensor coarse = nn.functional.adaptive_avg_pool2d(truth, [CuppingSide, CuppingSide]);
        Tensor cupping = new FilteredBackProjection(complete, FbpFilter.Hann)
            .Apply(new RayTransform(complete).Apply(coarse).square());

        // As a factor on the image, which keeps its sharp edges.
        Tensor smooth = Blur(coarse[0], 0.8), factor = cupping * bend * smooth / (smooth.square() + 0.01);
        return (truth * (1 + Pyramids.Resize(factor.unsqueeze(0), [grid.Rows, grid.Columns])[0]), data + data.square() * bend);
    }

    /// <summary>Of an object wider than the detector, the smooth part outside can be estimated. This is the rest.</summary>
    private Tensor DetailOutsideTheField(ImageSource images, Tensor truth)
    {
        var wide = new ImageGrid(grid.Rows, grid.Columns, 1.6 * grid.PixelSize);
        Tensor outside = images(wide, random);
        outside = ((outside - Blur(outside, 2)) / Pyramids.Amplitude(outside.unsqueeze(0)).clamp_min(1e-6))
            * Pyramids.Amplitude(truth);
        return new RayTransform(geometry.With(image: wide))
            .Apply(outside - new DiskMask(wide, geometry.FieldOfView).Apply(outside));
    }
}
