namespace LearnedGradient.Cli;

internal sealed class ImportCommand : Subcommand
{
    private readonly Argument<string> input = new("WEIGHTS") { Description = "An .npz with w1, b1, w2, b2, w3 and b3" };
    private readonly Option<string?> dataset =
        Flag.Choice("--dataset", "The problem that the weights were trained for", "ellipses", "heads");
    private readonly Option<string?> output = Flag.Output("MODEL", "The .safetensors file to write", required: true);
    private readonly ComputeOptions compute = new();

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

    protected override void Run(ParseResult args)
    {
        (string source, string target) = (args.GetRequiredValue(input), args.GetRequiredValue(output)!);
        Outputs.RequireApart(target, source);
        compute.Start(args);
        using Model model = PaperWeights.Import(source, BuiltInDataset.Named(args.GetValue(dataset)).Acquisition);
        ModelFile.Write(target, model);
        Messages.Facts([("Wrote", target)]);
    }
}
