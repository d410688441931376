namespace LearnedGradient.Cli;

internal sealed class EvaluateCommand : Subcommand
{
    // The paper's count on small images. TV has settled long before, and larger ones take the library's default.
    private const int PaperTvIterations = 1000;

    private readonly Argument<string?> input = new("SCAN")
    {
        Description = "Your own scan, with --hold-out or --truth [default: simulated data]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> compare =
        Flag.Of<string?>("--compare", "fbp,tv", "Baselines to tune and score beside the model");
    private readonly Option<int?> holdOut =
        Flag.Of<int?>("--hold-out", "K", "Use every K-th view of SCAN, and score on the others");
    private readonly Option<string?> truth = Flag.Of<string?>("--truth", "IMAGE", "The true image or stack of SCAN");
    private readonly Option<string?> dataset = BuiltInDataset.Option("The simulated problem [default: ellipses]");
    private readonly Option<string?> data =
        Flag.Of<string?>("--data", "DIR", "Images to scan in place of the phantom: DICOM, NIfTI or .npy");
    private readonly Option<string?> model = ModelChoice.Option();
    private readonly Option<int?> count = Flag.Of<int?>("--count", "N", "The number of slices or noise draws");
    private readonly Option<double?> noise = BuiltInDataset.NoiseOption();
    private readonly Option<long> seed = Flag.Of<long>("--seed", "N", "Selects the noise [default: 0]");
    private readonly Option<string?> csv = Flag.Of<string?>("--csv", "FILE", "Write the table as CSV");
    private readonly Option<string?> report =
        Flag.Of<string?>("--report", "FILE.html", "Write a page with the images, errors and iterates");
    private readonly Option<string?> window = Viewing.Option("the report");
    private readonly BaselineOptions baselines = new(whenLeftOut: "tuned");
    private readonly ScanOptions scanOptions = new();
    private readonly ComputeOptions compute = new();

    public EvaluateCommand()
        : base(
            "evaluate",
            "Score a model against tuned FBP and TV.",
            "evaluate --compare fbp,tv",
            "evaluate --dataset heads --data ct/test --compare fbp --report heads.html",
            "evaluate tooth.h5 --hold-out 6 --compare fbp,tv --csv scores.csv")
    {
        Arguments.Add(input);
        AddOptions([
            compare, holdOut, truth, dataset, data, model, count, noise, seed, csv, report, window,
            .. baselines.OfFbp, .. baselines.OfTv, scanOptions.Geometry, .. scanOptions.Reading, .. compute.All]);
    }

    protected override void Run(ParseResult args)
    {
        string[] methods = ["learned", .. (args.GetValue(compare) ?? "")
            .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)];
        if (methods.Except(["learned", "fbp", "tv"]).FirstOrDefault() is { } unknown)
            throw new UsageException($"--compare has '{unknown}'. Give fbp, tv, or fbp,tv.");
        if (!args.Has(report))
            args.Refuse("applies to --report, and none is given", window);
        Viewing? chosenViewing = Viewing.Read(args, window);

        string? source = args.GetValue(input);
        StoredModel? named = ModelChoice.Named(args.GetValue(model));
        using Scan? scan = source is null ? null : scanOptions.Open(args, source, named);
        Outputs.RequireDistinct(args.GetValue(csv), args.GetValue(report));
        using AtomicFile? csvFile = Reserve(csv), reportFile = Reserve(report);
        using Interruption onCsv = Interruption.Discarding(csvFile), onReport = Interruption.Discarding(reportFile);
        using StoredScan? truths = args.GetValue(truth) is { } truthPath ? ScanFile.Open(truthPath) : null;
        (Trial trial, string title, Viewing? viewing) =
            scan is null ? Simulated(args) : Measured(args, source!, scan, truths?.Sinograms);
        Messages.Facts([("Scored on", title)]);

        // The pictures are of the middle case.
        int shown = trial.Count / 2;
        TrialCase sample = trial.Case(shown);
        StoredModel chosen = ModelChoice.For(named, trial.Acquisition, sample.Data);
        using Model loaded = chosen.Load(sample.Data.device);
        var learned = new LearnedReconstructor(loaded, trial.Acquisition);

        // Tuning warms the baselines up. Without this, a single slice would be timed with the compiler's work in it.
        if (trial.Count < 3)
            learned.Reconstruct(sample.Data).Dispose();

        var results = new List<MethodResult>();
        ProgressDisplay.Run(progress =>
        {
            foreach (string name in methods.Distinct())
            {
                // TV takes nearly all of the time, and half of that is tuning.
                (double start, double length) = !methods.Contains("tv") ? (0, 1) : name == "tv" ? (0.5, 0.5) : (0, 0);
                var tuning = new BaselineTuning(trial, (fraction, status) => progress(fraction * start, status));
                (IReconstructor method, string parameters) =
                    name == "learned" ? (learned, $"model {chosen.Source}") : Baseline(args, name, trial, tuning);
                Picture? picture = null;
                (Score score, double milliseconds) = trial.Run(method, (index, image) =>
                {
                    picture = index == shown ? Picture.Of(image) : picture;
                    progress(start + length * (index + 1) / trial.Count, $"{name}: {index + 1} of {trial.Count}");
                });
                if (score == Score.None)
                    throw new UsageException($"Nothing can be scored in {title}: all is blank. Choose other slices.");
                results.Add(new MethodResult(name, score, milliseconds, parameters, picture!));
            }
        });

        var table = new ResultTable(results);
        table.Print();
        if (csvFile is not null)
            table.WriteCsv(csvFile);
        if (reportFile is not null)
        {
            var iterates = new List<Picture>();
            learned.Reconstruct(sample.Data, iterate => iterates.Add(Picture.Of(iterate[0]))).Dispose();
            HtmlReport.Write(reportFile, title, table, Picture.Of(sample.Reference), iterates, chosenViewing ?? viewing);
        }

        AtomicFile? Reserve(Option<string?> option)
        {
            Outputs.RequireApart(args.GetValue(option), [
                source, source is null ? null : GeometrySources.Sidecar(source), args.GetValue(truth), args.GetValue(data),
                ModelChoice.FileOf(args.GetValue(model)), .. scanOptions.Files(args)]);
            return args.GetValue(option) is { } path ? new AtomicFile(path) : null;
        }
    }

    private (Trial, string Title, Viewing?) Simulated(ParseResult args)
    {
        args.Refuse("applies to a SCAN, and none is given", [holdOut, truth, .. scanOptions.Reading]);
        BuiltInDataset set =
            BuiltInDataset.Named(args.GetValue(dataset)).With(args.GetValue(scanOptions.Geometry), args.GetValue(noise));
        var images = new TestImages(
            set, args.GetValue(data), args.GetValue(count), IsSmall(set.Acquisition) ? 10 : 2, args.GetValue(seed));
        Device device = compute.Start(args);
        var trial = new Trial(set.Acquisition, images.Count, index =>
        {
            (Tensor image, Tensor sinogram) = images.Scan(index, device);
            return TrialCase.WithTruth(sinogram, image);
        });
        string title = $"{images.Description}; " +
            $"{Messages.Count(images.Count, "simulated scan")} of {set.Acquisition.Geometry.Angles.Count} views";
        return (trial, title, images.IsSheppLogan ? Viewing.SheppLogan : Viewing.For(set.Acquisition));
    }

    private (Trial, string Title, Viewing?) Measured(ParseResult args, string source, Scan scan, ISliceReader? truths)
    {
        args.Refuse("applies to simulated data, not to a SCAN", dataset, data, noise, seed);
        if (args.Has(holdOut) == args.Has(truth))
            throw new UsageException("To score a scan, give either --hold-out K or --truth IMAGE.");

        ImageGrid grid = scan.Acquisition.Geometry.Image;
        if (truths?.Shape is { } shape && (shape.Rows != grid.Rows || shape.Columns != grid.Columns
            || (shape.Slices > 1 && shape.Slices != scan.Shape.Slices)))
        {
            throw new InvalidInputException(
                args.GetValue(truth)!,
                $"It is {shape}, but the scan gives {scan.Shape.Slices} of {grid.Rows} x {grid.Columns}.",
                "Give one image, or one for each slice.");
        }

        ScanReport.Print(scan);
        int[] slices =
            [.. Compute.Spread(Require.InRange(args.GetValue(count) ?? 20, 1, int.MaxValue, "count"), scan.Shape.Slices)];
        Device device = compute.Start(args);
        Trial trial = truths is null
            ? Trial.HoldingOut(scan.Acquisition, args.GetValue(holdOut)!.Value, slices.Length, index => Read(scan, slices[index]))
            : new Trial(scan.Acquisition, slices.Length, index =>
                TrialCase.WithTruth(Read(scan, slices[index]), Read(truths, slices[index] % truths.Shape.Slices)));
        string views = $"{trial.Acquisition.Geometry.Angles.Count} of {scan.Shape.Rows} views";
        return (trial, $"{Messages.Count(slices.Length, "slice")} of {source}, from {views}", Viewing.For(scan.Acquisition));

        Tensor Read(ISliceReader reader, int slice) => reader.ReadBatch(slice, 1)[0].to(device);
    }

    private static bool IsSmall(Acquisition acquisition) => acquisition.Geometry.Image is { Rows: <= 128, Columns: <= 128 };

    private (IReconstructor, string Parameters) Baseline(ParseResult args, string name, Trial trial, BaselineTuning tuning)
    {
        if (name == "fbp")
        {
            FbpFilter filter = baselines.ReadFilter(args);
            double cutoff = args.GetValue(baselines.Cutoff) ?? tuning.FbpCutoff(filter);
            return (new FbpReconstructor(trial.Acquisition, filter, cutoff), BaselineOptions.Describe(filter, cutoff));
        }

        TvOptions tv = baselines.ReadTv(
            args, IsSmall(trial.Acquisition) ? new TvOptions { Iterations = PaperTvIterations } : new TvOptions());
        if (tv.Weight is null)
            tv = tuning.Tv(tv, tryVariants: !baselines.TvVariant.Any(args.Has));
        return (new TvReconstructor(trial.Acquisition, tv), BaselineOptions.Describe(tv));
    }
}
