using static LearnedGradient.GaussianBlur;

namespace LearnedGradient;

/// <summary>A scan and its true image, each as a batch of one, or of the slices of a stack.</summary>
internal sealed record SimulatedScan(Acquisition Acquisition, Tensor Data, Tensor Truth);

/// <summary>
/// A scan with the physics that the reconstructing projector leaves out. The true image keeps what a complete, noiseless scan
/// would show too, such as blur, fringes and cupping: a network that learned to undo those would have to guess.
/// </summary>
internal sealed class RealisticScan(ScanGeometry geometry, ImageSource images, Random random)
{
    // How much finer the grid and the detector are on which a flawed scan is simulated.
    private const int Fine = 2;

    private readonly ImageGrid grid = geometry.Image;

    /// <summary>The slices, which the images must have if they are several. Null keeps to the scans of model format 2.</summary>
    public SliceStack? Stack { get; init; }

    /// <summary>Whether a small scan stands for a part of a large one, and gets its texture and its flaws.</summary>
    public bool IsPatch { get; init; }

    /// <summary>From a slice's scan and the images to their line integrals, where the rays do not stay within a slice.</summary>
    public Func<ScanGeometry, Tensor, Tensor>? Rays { get; init; }

    /// <summary>Large scans are mostly measured ones, and small ones often simulated.</summary>
    private bool IsLarge => IsPatch || grid.Rows >= 300;

    private Func<Tensor, Tensor> AlongAxis => field ??= Stack?.RealRays(random) ?? (rows => rows);

    private double Seen => Math.Min(-geometry.DistanceOfRay(0), geometry.DistanceOfRay(geometry.Detector.Count - 1));

    public SimulatedScan Draw() =>
        random.Chance(IsLarge ? 0.06 : 0.25) ? Ideal() : random.Chance(IsLarge ? 0.17 : 0.1) ? Truncated() : Flawed();

    /// <summary>As users simulate for themselves: on the same grid, with white noise.</summary>
    private SimulatedScan Ideal()
    {
        Tensor truth = new DiskMask(grid, VisibleRadius()).Apply(Specimen(grid, 1).Plain());
        Tensor clean = Stack is { Mixing: > 0 } && random.Chance(0.5)
            ? SliceStack.Blur(new RayTransform(geometry, ProjectorKind.Automatic).Apply(truth), Stack.Mixing)
            : Project(geometry, truth);
        return new(new(geometry), Noise.Gaussian(clean.flatten(0, 1), NoiseLevel(), random).view(clean.shape), truth);
    }

    private SimulatedScan Flawed()
    {
        var fineGrid = new ImageGrid(Fine * grid.Rows, Fine * grid.Columns, grid.PixelSize / Fine);

        // The scintillator that shares the noise between cells blurs the object as widely, and the focal spot adds to that. A
        // network that has seen shared noise mostly on sharp objects draws sharp grains where noise hides how soft the edges are.
        double? glow = Stack is not null && random.Chance(IsLarge ? 0.45 : 0.15) ? random.LogUniform(0.5, 1.6) : null;
        Specimen specimen = Specimen(fineGrid, Fine, unsharpness: glow is null ? null : glow * random.Uniform(1, 2));
        Tensor image = new DiskMask(fineGrid, VisibleRadius()).Apply(specimen.Detailed());

        Detector cells = geometry.Detector;
        double slip = random.Chance(0.2) ? random.Uniform(-0.4, 0.4) : 0;
        var detector = new Detector(Fine * cells.Count, cells.Spacing / Fine, Fine * (cells.Center + slip) + (Fine - 1) / 2.0);
        Tensor data = Project(geometry.With(detector: detector, image: fineGrid), image);
        if (random.Chance(0.2))
            data = ScanErrors.Shaken(data, Fine * random.LogUniform(0.05, 0.5), random);

        Tensor truth = nn.functional.avg_pool2d(image, Fine, Fine);
        if (random.Chance(IsLarge ? 0.4 : 0.25))
        {
            var beam = new RealBeam(data.abs().max().item<float>(), grid, random);
            (data, truth) = (beam.Measure(data, geometry.SpacingAtAxis / Fine, Fine), beam.AsCompleteScanShows(truth));
        }
        else
        {
            data = nn.functional.avg_pool1d(data, Fine, Fine);
        }

        if (random.Chance(specimen.HasFringes ? 0.75 : 0.08))
            data = ScanErrors.Refracted(data, random);
        if (random.Chance(specimen.HasFringes ? 0.25 : 0.06))
            data = ScanErrors.Spiked(data, random);
        if (random.Chance(IsLarge ? 0.45 : 0.25))
            data = ScanErrors.Drifted(data, random);
        return new(new(geometry), RandomScanner.Measure(data, NoiseLevel(), random, glow), truth);
    }

    /// <summary>
    /// An object wider than the detector, as a method is given it. The smooth part outside the field has been estimated and faded
    /// out, on added cells that show no noise. The detail outside is still in the measured cells, and fits no image.
    /// </summary>
    private SimulatedScan Truncated()
    {
        int margin = (int)(grid.Rows * random.Uniform(0.1, 0.35));
        var wide = new ImageGrid(grid.Rows + 2 * margin, grid.Columns + 2 * margin, grid.PixelSize);
        Tensor image = new DiskMask(wide, wide.InscribedRadius).Apply(Specimen(wide, 1).Detailed());

        double field = Math.Min(Seen, grid.InscribedRadius) / ExteriorEstimate.Kept;
        var place = new RandomFields(wide, random);
        Tensor radius = hypot(place.X, place.Y) * (wide.InscribedRadius / field);
        Tensor fade = 1 - ExteriorEstimate.FadedOut((radius - 1) / (ExteriorEstimate.Kept - 1));
        Tensor smooth = Blur(image, grid.Rows / 60.0);
        Tensor data = Project(geometry.With(image: wide), smooth * fade);

        var cells = new Extent((int)geometry.CellOfRay(-field) + 1, (int)geometry.CellOfRay(field) + 1);
        Tensor measured = data.narrow(-1, cells.First, cells.Count);
        measured += Project(geometry.With(image: wide), image - smooth).narrow(-1, cells.First, cells.Count);
        data.narrow(-1, cells.First, cells.Count).copy_(RandomScanner.Measure(measured, NoiseLevel(), random));
        Tensor truth = (image * fade).narrow(-2, margin, grid.Rows).narrow(-1, margin, grid.Columns).contiguous();
        return new(new(geometry) { MeasuredCells = cells }, data, truth);
    }

    private Tensor Project(ScanGeometry scan, Tensor image) =>
        Rays?.Invoke(scan, image) ?? AlongAxis(new RayTransform(scan, ProjectorKind.Automatic).Apply(image));

    private Specimen Specimen(ImageGrid on, int fine, double? unsharpness = null) =>
        new(images(on, random), on, fine, IsLarge, RandomScanner.IsDense(geometry), random)
        {
            Thickness = Stack?.Thickness ?? 1,
            Unsharpness = unsharpness,
        };

    /// <summary>A stack has about half the side of a lone slice, so the same noise would be weaker in its images.</summary>
    private double NoiseLevel() => RandomScanner.NoiseLevel(geometry, random) * (Stack?.Slices > 1 ? Math.Sqrt(2) : 1);

    /// <summary>All that every view sees, so that some objects fill the grid; or only the inscribed circle.</summary>
    private double VisibleRadius() => random.Chance(0.75) ? Seen : Math.Min(Seen, grid.InscribedRadius);
}
