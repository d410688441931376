namespace LearnedGradient.IO;

/// <summary>Where a run's examples come from.</summary>
/// <param name="Description">For people.</param>
/// <param name="Acquisition">The scanner, or null if each example has its own.</param>
/// <param name="Pose">Makes the examples for a model.</param>
internal sealed record TrainingData(string Description, Acquisition? Acquisition, Func<ModelCard, ExampleSet> Pose)
{
    // Training on a range of noise around the estimate covers that estimate's error.
    private const double NoiseSpread = 1.6;

    // A scheme with neighbours learns from volumes and from lone slices alike.
    private const double VolumeShare = 0.5;

    /// <summary>The bundled model to start from, unless the user says otherwise.</summary>
    public string? StartsFrom { get; init; }

    /// <summary>Whether the examples are judged by <see cref="HeldOutViews.Loss"/>.</summary>
    public bool HoldsOutViews { get; init; }

    /// <param name="job">The options.</param>
    /// <param name="start">The model that a run with <see cref="TrainingJob.LikePath"/> goes on from, if any.</param>
    /// <param name="context">Told of the files.</param>
    public static TrainingData Read(TrainingJob job, Func<StoredModel?> start, JobContext context)
    {
        if (job is not { Dataset: "general", SinogramsPath: null, LikePath: null, Scan.GeometryPath: null })
        {
            GivenOptions.Refuse(
                job, "needs the random scanners of TrainingJob.Dataset = general", nameof(job.Volumes), nameof(job.Neighbours));
        }
        if (job.LikePath is null)
            GivenOptions.Refuse(job, "applies to the scan of TrainingJob.LikePath", nameof(job.MaxMemory));
        if (job.Volumes is not (null or (>= 0 and <= 1)))
            throw new ArgumentException($"TrainingJob.Volumes is {job.Volumes}. Give a fraction from 0 to 1.");
        if (job.SinogramsPath is { } folder)
        {
            GivenOptions.Refuse(
                job,
                "does not go with TrainingJob.SinogramsPath",
                nameof(job.LikePath), nameof(job.DataPath), nameof(job.Dataset), nameof(job.Noise));
            return MeasuredSinograms.Read(folder, job.Scan, context);
        }

        BuiltInDataset set = BuiltInDataset.Named(job.Dataset ?? (job.LikePath is null ? null : BuiltInDataset.General.Name));
        double wholeShare = job.WholeSlices ?? SmallFields.WholeSliceShare;
        if (wholeShare is < 0 or > 1)
            throw new ArgumentException($"TrainingJob.WholeSlices is {wholeShare}. Give a fraction from 0 to 1.");
        if (job.LikePath is not null)
        {
            using Scan scan = context.Open(job.LikePath, job.Scan);
            bool hasOnlyTheScan = job is { DataPath: null, Dataset: null, Noise: null, Loss: null, Phantoms: null };
            if (start()?.Card.Architecture is not AdaptiveDescent scheme)
                return Like(scan, set, job, wholeShare, context);

            long bytes = new MemoryBudget(job.MaxMemory).Training;
            var memory = new StepMemory(scan.Path, bytes);
            memory.Require(scan.ImageShape.SliceLength);
            if (hasOnlyTheScan && scan.Shape.Rows >= HeldOutViews.LeastViews)
                return OwnViews.Read(scan, scheme, bytes, context) with { StartsFrom = ModelFile.General };

            TrainingData simulated = Like(scan, set, job, wholeShare, context);
            return simulated with { Pose = card => memory.Bounded(simulated.Pose(card)) };
        }

        GivenOptions.Refuse(
            job.Scan,
            "applies to the scans of TrainingJob.LikePath or TrainingJob.SinogramsPath",
            name => name != nameof(ScanOptions.GeometryPath));
        bool anyScanner = set == BuiltInDataset.General && job.Scan.GeometryPath is null;
        set = set.With(job.Scan.GeometryPath, job.Noise, context);
        var images = TrainingImages.Of(anyScanner ? set with { Phantom = Phantoms.Assorted } : set, job, anyScanner, context);
        if (anyScanner)
        {
            GivenOptions.Refuse(job, "does not go with random scanners, which draw their own", nameof(job.Noise));
            return new($"{images.Description}, on random scanners", null, card => OnRandomScanners(card, images, job));
        }

        return new(
            images.Description,
            set.Acquisition,
            card => Simulate(card, images, set.Acquisition, wholeShare, new SimulatedScanner(set.Acquisition, set.Noise).Measure))
        {
            StartsFrom = set.Name == BuiltInDataset.Heads.Name ? BuiltInDataset.Ellipses.Name : null,
        };
    }

    private static ExampleSet OnRandomScanners(ModelCard card, TrainingImages images, TrainingJob job)
    {
        if (card.Architecture is not AdaptiveDescent { Neighbours: > 0 })
        {
            GivenOptions.Refuse(job, "needs a scheme with TrainingJob.Neighbours", nameof(job.Volumes));
            return ExampleSet.OnRandomScanners(card, images.Training, images.Validation);
        }

        return ExampleSet.OnRandomScanners(
            card,
            (images.Training, images.Volumes.Training),
            (images.Validation, images.Volumes.Validation),
            job.Volumes ?? VolumeShare);
    }

    private static ExampleSet Simulate(
        ModelCard card, TrainingImages images, Acquisition acquisition, double wholeShare, Func<Tensor, Random, Tensor> measure)
    {
        images = images.Suiting(card, acquisition.Geometry);
        ExampleSet slices = ExampleSet.Simulated(
            card.Pose(acquisition), acquisition.Geometry.Image, images.Training, images.Validation, measure);
        return card.Architecture is LearnedGradientDescent && SmallFields.Suit(acquisition)
            ? new SmallFields(acquisition).MixInto(slices, images.Training, wholeShare)
            : slices;
    }

    /// <summary>Only the scan's geometry and noise level are used; the model never sees its data.</summary>
    private static TrainingData Like(Scan scan, BuiltInDataset set, TrainingJob job, double wholeShare, JobContext context)
    {
        (Acquisition acquisition, string? imageFolder, double? noise) = (scan.Acquisition, job.DataPath, job.Noise);
        Sinogram sample = scan.ReadSinogram(scan.SliceCount / 2);
        var images = TrainingImages.Of(set with { Acquisition = acquisition }, job, anyScanner: false, context);
        return new($"{images.Description}, scanned like {scan.Path}", acquisition, card =>
        {
            var data = DataStatistics.Of(acquisition, Tensors.From(sample.Values, sample.Views, sample.Cells));
            if (acquisition.Counts is not null)
            {
                // The noise of counts depends on how much the object absorbs, and most images' values have no unit.
                TrainingImages absorbing = imageFolder is null
                    ? images.EachWithMagnitude(data.Magnitude, acquisition.Geometry)
                    : images.NearMagnitude(data.Magnitude, acquisition.Geometry);
                var scanner = new SimulatedScanner(acquisition, noise ?? set.Noise);
                return Simulate(card, absorbing, acquisition, wholeShare, scanner.Measure);
            }

            double level = noise ?? (data.Magnitude > 0 ? data.Noise / data.Magnitude : 0);
            context.Tell("Noise", $"{level:G2} of the mean line integral");
            Operator forward = card.Pose(acquisition).Forward;
            return Simulate(card, images, acquisition, wholeShare, (truth, random) =>
                RandomScanner.Measure(forward.Apply(truth), level * random.LogUniform(1 / NoiseSpread, NoiseSpread), random));
        })
        {
            StartsFrom = ModelFile.General,
        };
    }
}
