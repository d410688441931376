namespace LearnedGradient.Cli;

internal sealed class ImportCommand : Subcommand
{
    private readonly Argument<string> input = new("WEIGHTS") { Description = "An .npz with w1, b1, w2, b2, w3 and b3" };
    private readonly Option<string?> dataset =
        Flag.OneOf("--dataset", "The problem that the weights were trained for", "ellipses", "heads");
    private readonly Option<string?> output = Flag.Output("MODEL", "The .safetensors file to write", required: true);
    private readonly ComputeFlags compute = new();

    public ImportCommand()
        : base(
            "import",
            "Convert the weights of the paper's authors to a model.",
            "import ellipses.npz --dataset ellipses -o paper.safetensors")
    {
        dataset.Required = true;
        Arguments.Add(input);
        AddOptions([dataset, output, .. compute.All]);
    }

    public override string[] MostNeeded => ["--dataset", "--output"];

    protected override void Run(ParseResult args) => compute.Run(args, _ =>
    {
        string target = args.GetRequiredValue(output)!;
        Acquisition problem = args.GetValue(dataset) == "heads" ? PaperProblems.Heads : PaperProblems.Ellipses;
        ModelFile.ImportPaperWeights(args.GetRequiredValue(input), problem, target);
        Messages.Result(new("Wrote", target));
        Messages.Value("output", target);
    });
}
