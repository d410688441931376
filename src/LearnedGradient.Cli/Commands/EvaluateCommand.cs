namespace LearnedGradient.Cli;

internal sealed class EvaluateCommand : Subcommand
{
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
    private readonly Option<string?> dataset = Flag.Dataset("The simulated problem [default: ellipses]");
    private readonly Option<string?> data =
        Flag.Of<string?>("--data", "DIR", "Images to scan in place of the phantom: DICOM, NIfTI, TIFF or .npy");
    private readonly Option<int?> count = Flag.Of<int?>("--count", "N", "The number of slices or noise draws");
    private readonly Option<double?> noise = Flag.Noise();
    private readonly Option<long> seed = Flag.Of<long>("--seed", "N", "Selects the noise [default: 0]");
    private readonly Option<string?> csv = Flag.Of<string?>("--csv", "FILE", "Write the table as CSV");
    private readonly Option<string?> report =
        Flag.Of<string?>("--report", "FILE.html", "Write a page with the images, errors and iterates");
    private readonly Option<string?> projector = Flag.Projector();
    private readonly Option<string?> window = Flag.Window("the report");
    private readonly MethodFlags[] methods = MethodFlags.All(whenLeftOut: "tuned");
    private readonly ScanFlags scanFlags = new();
    private readonly ComputeFlags compute = new();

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
            compare, holdOut, truth, dataset, data, count, noise, seed, csv, report, window, projector,
            .. methods.SelectMany(method => method.Flags), scanFlags.Geometry, .. scanFlags.Reading, .. compute.All]);
    }

    public override string[] MostNeeded => ["--compare", "--hold-out", "--truth", "--model", "--report", "--csv"];

    protected override void Run(ParseResult args)
    {
        var job = new EvaluationJob
        {
            Methods = [.. ChosenMethods(args).Select(method => method.Read(args))],
            Count = args.GetValue(count),
            CsvPath = args.GetValue(csv),
            ReportPath = args.GetValue(report),
            Projector = args.Member<ProjectorKind>(projector),
            Window = args.Window(window),
        };
        Func<JobContext, ScoreTable> score = args.GetValue(input) is { } path ? OnScan(args, job, path) : OnSimulation(args, job);
        compute.Run(args, context => Messages.Scores(score(context)));
    }

    private IEnumerable<MethodFlags> ChosenMethods(ParseResult args) => (args.GetValue(compare) ?? "")
        .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries)
        .Select(name => Array.Find(methods, method => method.Name == name) ?? throw new UsageException(
            $"--compare has '{name}'. Give any of {string.Join(", ", methods[1..].Select(method => method.Name))}."))
        .Prepend(methods[0])
        .Distinct();

    private Func<JobContext, ScoreTable> OnSimulation(ParseResult args, EvaluationJob job)
    {
        args.Refuse("applies to a SCAN, and none is given", [holdOut, truth, .. scanFlags.Reading]);
        var scans = new SimulationJob
        {
            Dataset = args.GetValue(dataset),
            DataPath = args.GetValue(data),
            GeometryPath = args.GetValue(scanFlags.Geometry),
            Noise = args.GetValue(noise),
            Seed = args.GetValue(seed),
        };
        return context => job.Simulate(scans, context);
    }

    private Func<JobContext, ScoreTable> OnScan(ParseResult args, EvaluationJob job, string path)
    {
        args.Refuse("applies to simulated data, not to a SCAN", dataset, data, noise, seed);
        if (args.Has(holdOut) == args.Has(truth))
            throw new UsageException("To score a scan, give either --hold-out K or --truth IMAGE.");

        ScanOptions options = scanFlags.Read(args) with { Model = job.Methods.OfType<LearnedMethod>().First().Model };
        return context =>
        {
            using var scan = Scan.Open(path, options);
            scan.Findings.ToList().ForEach(Messages.Result);
            scan.Warnings.ToList().ForEach(Messages.Warning);
            return args.GetValue(holdOut) is { } k
                ? job.HoldOut(scan, k, context)
                : job.AgainstTruth(scan, args.GetValue(truth)!, context);
        };
    }
}
