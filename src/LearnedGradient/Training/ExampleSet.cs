namespace LearnedGradient;

/// <summary>What a run learns from, and the separate examples that judge it.</summary>
/// <param name="Draw">Makes a training example.</param>
/// <param name="DrawValidation">Makes the validation example of a number, from its own random numbers.</param>
/// <param name="ValidationCount">The number of validation examples.</param>
public sealed record ExampleSet(Func<Random, Example> Draw, Func<int, Random, Example> DrawValidation, int ValidationCount)
{
    // Validation takes about as long as a few training steps on images of this many pixels in all.
    private const int ValidationPixels = 1 << 19;

    /// <summary>Simulated scans of images, on one scanner.</summary>
    internal static ExampleSet Simulated(
        InverseProblem problem,
        ImageGrid grid,
        ImageSource training,
        ImageSource validation,
        Func<Tensor, Random, Tensor> measure)
    {
        return new ExampleSet(
            random => Scan(training, random), (_, random) => Scan(validation, random), ValidationCountFor(grid));

        Example Scan(ImageSource images, Random random)
        {
            Tensor truth = images(grid, random).unsqueeze(0);
            return new Example(problem, measure(truth, random), truth);
        }
    }

    /// <summary>Simulated scans of images, each on a scanner of its own.</summary>
    internal static ExampleSet OnRandomScanners(ModelCard card, ImageSource training, ImageSource validation)
    {
        return new ExampleSet(random => Scan(training, random), (_, random) => Scan(validation, random), ValidationCount: 32);

        Example Scan(ImageSource images, Random random)
        {
            SimulatedScan scan = new RealisticScan(RandomScanner.Geometry(random), images, random).Draw();
            return new Example(card.Pose(scan.Acquisition), scan.Data, scan.Truth);
        }
    }

    /// <summary>The same for a scheme with neighbours: a share of the examples are stacks, or slabs of a cone.</summary>
    internal static ExampleSet OnRandomScanners(
        ModelCard card, (ImageSource, VolumeSource) training, (ImageSource, VolumeSource) validation, double volumeShare)
    {
        const double PatchShare = 0.4, ConeShare = 0.4;
        return new ExampleSet(random => Scan(training, random), (_, random) => Scan(validation, random), ValidationCount: 48);

        Example Scan((ImageSource Images, VolumeSource Volumes) source, Random random)
        {
            bool isVolume = random.Chance(volumeShare);
            if (isVolume && random.Chance(ConeShare))
            {
                return new ConeSlab(RandomScanner.GeometryOfCone(random), random)
                    .Draw(card, source.Volumes, random.Chance(PatchShare), random);
            }

            ScanGeometry geometry = isVolume ? RandomScanner.GeometryOfStack(random) : RandomScanner.Geometry(random);
            SliceStack stack = isVolume ? SliceStack.Draw(geometry.Image.Rows, random) : SliceStack.Lone;
            ImageSource objects = isVolume ? Volume : source.Images;
            SimulatedScan scan =
                new RealisticScan(geometry, objects, random) { Stack = stack, IsPatch = random.Chance(PatchShare) }.Draw();
            return new Example(stack.Pose(card.Pose(scan.Acquisition), scan.Acquisition, scan.Data), scan.Data, scan.Truth);

            Tensor Volume(ImageGrid grid, Random choices) =>
                source.Volumes(grid, stack.Slices, stack.Thickness * geometry.Image.PixelSize / grid.PixelSize, choices);
        }
    }

    internal static int ValidationCountFor(ImageGrid grid) => Math.Clamp(ValidationPixels / (grid.Rows * grid.Columns), 6, 32);

    /// <summary>The same examples on every call, whatever the run's seed. They are never drawn for training.</summary>
    internal Example Validation(int index) => DrawValidation(index, new SeededRandom(0, RandomStream.Validation, index));
}
