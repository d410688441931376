namespace LearnedGradient.IO;

/// <summary>The true images of a run: phantoms, or slices from files.</summary>
internal sealed record TrainingImages(ImageSource Training, ImageSource Validation, string Description)
{
    // Images whose line integrals are within this factor of a scan's are taken to be in its unit.
    private const double SameUnit = 3;

    /// <summary>The volumes to train on, and those to validate on.</summary>
    public (VolumeSource Training, VolumeSource Validation) Volumes { get; private init; } =
        (VolumePhantom.From(Training), VolumePhantom.From(Validation));

    /// <summary>Scales each image to a mean line integral.</summary>
    public TrainingImages EachWithMagnitude(double magnitude, ScanGeometry geometry) =>
        Each(image => image * Mass(magnitude, geometry) / image.abs().sum().clamp_min(1e-6));

    /// <summary>Scales all images alike, if they are typically far from a mean line integral.</summary>
    public TrainingImages NearMagnitude(double magnitude, ScanGeometry geometry)
    {
        using DisposeScope scope = NewDisposeScope();
        double typical = Enumerable.Range(0, 8)
            .Average(index => Training(geometry.Image, new SeededRandom(0, RandomStream.Training, index)).abs().sum().ToDouble());
        double factor = Mass(magnitude, geometry) / Math.Max(1e-6, typical);
        return factor is > 1 / SameUnit and < SameUnit ? this : Each(image => image * factor);
    }

    /// <summary>For a multiscale scheme, zeroes what lies outside the detector's field, as the scheme does.</summary>
    public TrainingImages Suiting(ModelCard card, ScanGeometry geometry) =>
        card.Architecture.IsScaleFree ? Each(new DiskMask(geometry.Image, geometry.FieldOfView).Apply) : this;

    public static TrainingImages Of(BuiltInDataset set, TrainingJob job, bool anyScanner, JobContext context)
    {
        if (job.DataPath is not { } folder)
        {
            GivenOptions.Refuse(job, "goes with TrainingJob.DataPath", nameof(job.Phantoms));
            return new(set.Phantom, set.Phantom, set.Description);
        }

        if (job.Phantoms is < 0 or > 1)
            throw new ArgumentException($"TrainingJob.Phantoms is {job.Phantoms}. Give a fraction from 0 to 1.");

        CtImages all = context.OpenImages(folder);
        context.Tell(all.Readings);
        (CtImages training, CtImages validation) = all.Split();
        if (all.SubjectCount == 1)
        {
            context.Warn($"{folder} holds one subject, so validation uses that subject too, and will flatter the model.");
        }
        else if (training.SubjectCount == 1 && validation.Count * 20 < training.Count)
        {
            context.Warn(
                $"Only {Wording.Count(validation.Count, "slice")} of {validation[0].Path} will choose the best weights. " +
                "If that file does not belong with the others, move it away.");
        }

        return new(
            From(training),
            From(validation),
            $"{training.Summary} from {folder}, and {validation.Summary} to validate" +
            (job.Phantoms is null ? "" : $"; {job.Phantoms:P0} {set.Description}"))
        {
            Volumes = (Either(new VolumeParts(training).Draw), Either(new VolumeParts(validation).Draw)),
        };

        VolumeSource Either(VolumeSource real) => (grid, slices, thickness, random) =>
            (random.Chance(job.Phantoms ?? 0) ? VolumePhantom.From(set.Phantom) : real)(grid, slices, thickness, random);

        ImageSource From(CtImages images) => (grid, random) =>
            job.Phantoms is { } share && random.Chance(share) ? set.Phantom(grid, random)
            : anyScanner ? images.DrawPart(grid, random)
            : images.Draw(grid, random, set.KeepsPixelSize);
    }

    /// <summary>The sum of an image's pixels. A mean line integral is its mass over the detector's width.</summary>
    private static double Mass(double magnitude, ScanGeometry geometry) =>
        magnitude * geometry.Detector.Count * geometry.SpacingAtAxis / Math.Pow(geometry.Image.PixelSize, 2);

    private TrainingImages Each(Func<Tensor, Tensor> change) => this with
    {
        Training = (grid, random) => change(Training(grid, random)),
        Validation = (grid, random) => change(Validation(grid, random)),
    };
}
