namespace LearnedGradient.Cli;

/// <summary>The flags that define a run. A checkpoint keeps them, so that --resume needs none.</summary>
internal sealed class TrainingFlags
{
    private readonly Option<string?> dataset =
        Flag.Dataset("What to train on; general uses random scanners [default: ellipses]");
    private readonly Option<string?> data =
        Flag.Of<string?>("--data", "DIR", "Your images in place of phantoms: DICOM, NIfTI, TIFF or .npy");
    private readonly Option<double?> phantoms =
        Flag.Number("--phantoms", "FRACTION", "The examples that stay phantoms beside --data [default: 0]");
    private readonly Option<double?> volumes =
        Flag.Number("--volumes", "FRACTION", "The examples that are volumes, in a network with --neighbours [default: 0.5]");
    private readonly Option<string?> like =
        Flag.Of<string?>("--like", "SCAN", "Train self-supervised on this scan; with --data, simulate its geometry and noise");
    private readonly Option<string?> sinograms =
        Flag.Of<string?>("--sinograms", "DIR", "Learn from these scans, with no true images");
    private readonly Option<double?> noise = Flag.Noise();
    private readonly Option<double?> wholeSlices = Flag.Number(
        "--whole-slices", "FRACTION", "The examples that are not patches, for a large scan of counts [default: 0.025]");
    private readonly Option<string?> init =
        Flag.Of<string?>("--init", "MODEL|none", "Start from this model [default: ellipses for heads, general for --like]");
    private readonly Option<string?> recipe =
        Flag.OneOf("--recipe", "The optimiser, schedule and loss [default: fast]", "fast", "paper");
    private readonly Option<int?> batchSize =
        Flag.Of<int?>("--batch-size", "N", "Images in a step [default: one for each rank; paper: 20]");
    private readonly Option<double?> learningRate = Flag.Number("--learning-rate", "RATE", "The peak learning rate");
    private readonly Option<string?> loss =
        Flag.OneOf(
            "--loss",
            "What to minimise [default: the recipe's]",
            "log-squared", "across-scales", "squared", "supremum", "unsupervised");
    private readonly Option<long?> seed =
        Flag.Of<long?>("--seed", "N", "Selects the first weights and the examples [default: 0]");
    private readonly Option<string?> scheme = Flag.OneOf(
        "--scheme", "The kind of unrolled network [default: gradient; multiscale for general]",
        "gradient", "primal-dual", "multiscale", "adaptive");
    private readonly Option<int?> iterations = Flag.Of<int?>("--iterations", "N", "Unrolled iterations [default: 10]");
    private readonly Option<int?> memory =
        Flag.Of<int?>("--memory", "N", "Channels kept between iterations [default: 5; multiscale: 7]");
    private readonly Option<int?> width = Flag.Of<int?>("--width", "N", "Channels in a hidden layer [default: 32]");
    private readonly Option<int?> depth = Flag.Of<int?>("--depth", "N", "Convolutions in a network [default: 3]");
    private readonly Option<string?> gradients = Flag.OneOf(
        "--gradients",
        "The gradients that --scheme gradient sees: both adds the Dirichlet energy's, all adds TV's too [default: both]",
        "none", "data", "both", "all");
    private readonly Option<string?> scales = Flag.Of<string?>(
        "--scales", "LIST", "The multiscale scheme's stages, as COARSENESSxITERATIONS [default: 8x4,4x6,2x6,1x4]");
    private readonly Option<int?> neighbours = Flag.Of<int?>(
        "--neighbours", "N", "Slices on each side that the adaptive scheme sees in a volume [default: 0, or those of --init]");
    private readonly ScanFlags scan = new();

    public IEnumerable<Option> All =>
    [
        dataset, data, phantoms, volumes, like, sinograms, noise, wholeSlices, init, recipe, batchSize, learningRate, loss, seed,
        scheme, iterations, memory, width, depth, gradients, scales, neighbours, scan.Geometry, .. scan.Reading,
    ];

    public TrainingJob Read(ParseResult args) => new()
    {
        Dataset = args.GetValue(dataset),
        DataPath = args.GetValue(data),
        Phantoms = args.GetValue(phantoms),
        Volumes = args.GetValue(volumes),
        LikePath = args.GetValue(like),
        SinogramsPath = args.GetValue(sinograms),
        Noise = args.GetValue(noise),
        WholeSlices = args.GetValue(wholeSlices),
        Init = args.GetValue(init),
        Recipe = args.GetValue(recipe),
        BatchSize = args.GetValue(batchSize),
        LearningRate = args.GetValue(learningRate),
        Loss = args.GetValue(loss),
        Seed = args.GetValue(seed),
        Scheme = args.GetValue(scheme),
        Iterations = args.GetValue(iterations),
        Memory = args.GetValue(memory),
        Width = args.GetValue(width),
        Depth = args.GetValue(depth),
        Gradients = args.GetValue(gradients),
        Scales = args.GetValue(scales),
        Neighbours = args.GetValue(neighbours),
        Scan = scan.Read(args),
    };
}
