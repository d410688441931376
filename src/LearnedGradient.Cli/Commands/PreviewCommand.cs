namespace LearnedGradient.Cli;

internal sealed class PreviewCommand : Subcommand
{
    private readonly Argument<string> input = new("SCAN") { Description = "Any scan that reconstruct reads" };
    private readonly Option<string?> output = Flag.Output("PAGE.html", "The page to write [default: NAME.preview.html]");
    private readonly Option<double?> centerStep = Flag.Number(
        "--center-step", "PIXELS", "The trial centers lie 1, 2 and 5 such steps to each side [default: one image pixel]");
    private readonly ScanFlags scan = new();
    private readonly ComputeFlags compute = new();

    public PreviewCommand()
        : base(
            "preview",
            "Show a projection, a sinogram and trial centers before a long run.",
            "preview tooth.h5 -o tooth.html",
            "preview scan.tif --arc 360 --center 1030 --center-step 10")
    {
        Arguments.Add(input);
        AddOptions([output, centerStep, scan.Geometry, .. scan.Reading, .. compute.All]);
    }

    public override string[] MostNeeded => ["--output", "--center", "--center-step", "--slices", "--bin"];

    protected override void Run(ParseResult args)
    {
        string source = args.GetRequiredValue(input);
        string target = args.GetValue(output) ?? NamedAfter(source, ".preview.html");
        var job = new PreviewJob { CenterStep = args.GetValue(centerStep) };
        ScanOptions options = scan.Read(args);
        compute.Run(args, context => job.Run(source, options, target, context));
        Messages.Value("output", target);
    }
}
