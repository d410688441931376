namespace LearnedGradient.Cli;

/// <summary>Where a run's examples come from.</summary>
/// <param name="Description">For people.</param>
/// <param name="Acquisition">The scanner, or null if each example has its own.</param>
/// <param name="Pose">Makes the examples for a model.</param>
internal sealed record TrainingData(string Description, Acquisition? Acquisition, Func<ModelCard, Dataset> Pose)
{
    // Training on a range of noise around the estimate covers that estimate's error.
    private const double NoiseSpread = 1.6;

    /// <summary>The bundled model to start from, unless the user says otherwise.</summary>
    public string? StartsFrom { get; init; }

    public static TrainingData Read(ParseResult args, TrainingOptions options)
    {
        if (args.GetValue(options.Sinograms) is { } folder)
        {
            args.Refuse("does not go with --sinograms", options.Like, options.Data, options.Dataset, options.Noise);
            return MeasuredSinograms.Read(folder, options.Scan.Files(args), path => options.Scan.Open(args, path));
        }

        string? likePath = args.GetValue(options.Like);
        BuiltInDataset set = BuiltInDataset.Named(
            args.GetValue(options.Dataset) ?? (likePath is null ? null : BuiltInDataset.General.Name));
        double wholeShare = args.GetValue(options.WholeSlices) ?? SmallFields.WholeSliceShare;
        if (wholeShare is < 0 or > 1)
            throw new UsageException($"--whole-slices is {wholeShare}. Give a share from 0 to 1.");
        if (likePath is not null)
        {
            using Scan scan = options.Scan.Open(args, likePath);
            return Like(scan, likePath, set, args.GetValue(options.Data), args.GetValue(options.Noise), wholeShare);
        }

        args.Refuse("applies to the scans of --like or --sinograms", options.Scan.Reading);
        bool anyScanner = set == BuiltInDataset.General && !args.Has(options.Scan.Geometry);
        set = set.With(args.GetValue(options.Scan.Geometry), args.GetValue(options.Noise));
        Images images = Images.Of(set, args.GetValue(options.Data));
        if (anyScanner)
        {
            args.Refuse("does not go with random scanners, which draw their own", options.Noise);
            return new(
                $"{images.Description}, on random scanners",
                null,
                card => Dataset.OnRandomScanners(card, images.Training, images.Validation));
        }

        return new(images.Description, set.Acquisition, card => Simulate(card, images, set.Acquisition, set.Noise, wholeShare))
        {
            StartsFrom = set.Name == BuiltInDataset.Heads.Name ? BuiltInDataset.Ellipses.Name : null,
        };
    }

    private static Dataset Simulate(ModelCard card, Images images, Acquisition acquisition, double noise, double wholeShare)
    {
        Dataset slices = Dataset.Simulated(
            card.Pose(acquisition),
            acquisition.Geometry.Image,
            images.Training,
            images.Validation,
            new SimulatedScanner(acquisition, noise).Measure);
        return card.Architecture is LearnedGradientDescent && SmallFields.Suit(acquisition)
            ? new SmallFields(acquisition).MixInto(slices, images.Training, wholeShare)
            : slices;
    }

    /// <summary>Only the scan's geometry and noise level are used; the model never sees its data.</summary>
    private static TrainingData Like(
        Scan scan, string path, BuiltInDataset set, string? imageFolder, double? noise, double wholeShare)
    {
        ScanReport.Print(scan);
        Acquisition acquisition = scan.Acquisition;
        float[] sample = new float[scan.Shape.SliceLength];
        scan.Read(scan.Shape.Slices / 2, sample);
        Images images = Images.Of(set with { Acquisition = acquisition }, imageFolder);

        return new($"{images.Description}, scanned like {path}", acquisition, card =>
        {
            var data = DataStatistics.Of(acquisition, Tensors.From(sample, 1, scan.Shape.Rows, scan.Shape.Columns));
            if (acquisition.Counts is not null)
            {
                // The noise of counts depends on how much the object absorbs, and a phantom's values have no unit.
                Images absorbing = imageFolder is null ? images.AtLevel(data.Level, acquisition.Geometry) : images;
                return Simulate(card, absorbing, acquisition, noise ?? set.Noise, wholeShare);
            }

            double level = noise ?? (data.Level > 0 ? data.Noise / data.Level : 0);
            Messages.Facts([("Noise", $"{level:G2} of the mean line integral")]);
            InverseProblem problem = card.Pose(acquisition);
            return Dataset.Simulated(problem, acquisition.Geometry.Image, images.Training, images.Validation, (truth, random) =>
                RandomScanner.Measure(
                    problem.Forward.Apply(truth), level * random.LogUniform(1 / NoiseSpread, NoiseSpread), random));
        })
        {
            StartsFrom = ModelChoice.General,
        };
    }

    private sealed record Images(ImageSource Training, ImageSource Validation, string Description)
    {
        /// <summary>Scales each image to a mean line integral, which is its mass over the detector's width.</summary>
        public Images AtLevel(double level, ScanGeometry geometry)
        {
            double sum = level * geometry.Detector.Count * geometry.SpacingAtAxis / Math.Pow(geometry.Image.PixelSize, 2);
            return this with { Training = Scaled(Training), Validation = Scaled(Validation) };

            ImageSource Scaled(ImageSource source) => (grid, random) =>
            {
                Tensor image = source(grid, random);
                return image * sum / image.abs().sum().clamp_min(1e-6);
            };
        }

        public static Images Of(BuiltInDataset set, string? folder)
        {
            if (folder is null)
                return new(set.Phantom, set.Phantom, set.Description);

            var all = new ImageCollection(CtCatalog.Scan(folder, Messages.Warning));
            if (all.Subjects == 1)
                Messages.Warning($"{folder} holds one subject, so validation uses that subject too, and will flatter the model.");

            (ImageCollection training, ImageCollection validation) = all.Split();
            return new(
                (grid, random) => training.Draw(grid, random, set.KeepsPixelSize),
                (grid, random) => validation.Draw(grid, random, set.KeepsPixelSize),
                $"{Count(training)} from {folder}, and {Count(validation)} to validate");

            static string Count(ImageCollection part) =>
                $"{Messages.Count(part.Count, "slice")} of {Messages.Count(part.Subjects, "subject")}";
        }
    }
}
