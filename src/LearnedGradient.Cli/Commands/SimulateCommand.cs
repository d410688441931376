namespace LearnedGradient.Cli;

internal sealed class SimulateCommand : Subcommand
{
    private readonly Argument<string?> input = new("IMAGE")
    {
        Description = "A .npy, TIFF, DICOM or NIfTI image or stack, or a folder [default: the data set's phantom]",
        Arity = ArgumentArity.ZeroOrOne,
    };

    private readonly Option<string?> dataset =
        Flag.Dataset("The scanner and phantom [default: ellipses, or heads for CT files]");
    private readonly Option<string?> geometry = Flag.Of<string?>("--geometry", "FILE", "Another scanner, as a geometry file");
    private readonly Option<int?> count = Flag.Of<int?>("--count", "N", "The number of sinograms, each with its own noise");
    private readonly Option<double?> noise = Flag.Noise();
    private readonly Option<long> seed = Flag.Of<long>("--seed", "N", "Selects the noise and the random phantoms [default: 0]");
    private readonly Option<string?> output =
        Flag.Output("SINOGRAM", "The file to write; its geometry goes beside it as .json", required: true);
    private readonly Option<string?> truth = Flag.Of<string?>("--truth", "IMAGE", "Also write the images that were scanned");
    private readonly ComputeFlags compute = new();

    public SimulateCommand()
        : base(
            "simulate",
            "Make a noisy sinogram of a phantom or of your image.",
            "simulate -o sinogram.npy",
            "simulate slice.dcm --dataset heads -o counts.npy",
            "simulate image.npy --geometry scanner.json --noise 0.02 --count 10 -o stack.npy")
    {
        Arguments.Add(input);
        AddOptions([dataset, geometry, count, noise, seed, output, truth, .. compute.All]);
    }

    public override string[] MostNeeded => ["--output", "--dataset", "--geometry", "--noise"];

    protected override void Run(ParseResult args)
    {
        var job = new SimulationJob
        {
            DataPath = args.GetValue(input),
            Dataset = args.GetValue(dataset),
            GeometryPath = args.GetValue(geometry),
            Noise = args.GetValue(noise),
            Count = args.GetValue(count),
            Seed = args.GetValue(seed),
        };
        compute.Run(args, context => job.Run(args.GetRequiredValue(output)!, args.GetValue(truth), context));
        Messages.Value("output", args.GetValue(output));
    }
}
