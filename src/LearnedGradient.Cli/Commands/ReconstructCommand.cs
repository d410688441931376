namespace LearnedGradient.Cli;

internal sealed class ReconstructCommand : Subcommand
{
    private readonly Argument<string> input =
        new("SINOGRAM") { Description = "A sinogram or stack: .npy, TIFF, HDF5, MATLAB, MRC, CSV, a scanner's file or a folder" };
    private readonly Option<string?> output =
        Flag.Output("IMAGE", ".tif, .nii[.gz], .npy, .h5, .zarr, .mrc, .png, or FOLDER/ of TIFFs [default: NAME.image.npy]");
    private readonly MethodFlags[] methods = MethodFlags.All(whenLeftOut: "from the noise");
    private readonly Option<string?> method;
    private readonly Option<string?> projector = Flag.Projector();
    private readonly Option<string?> window = Flag.Window("a .png, or 16-bit output,");
    private readonly Option<int?> bits =
        Flag.Of<int?>("--bits", "16|32", "Write 16-bit levels with their scale, or float32 [default: 32]");
    private readonly Option<string?> maxMemory =
        Flag.Of<string?>("--max-memory", "SIZE", "The most memory to use, such as 2G [default: 4G]");
    private readonly Option<bool> resume = Flag.Switch("--resume", "Continue a run that was stopped");
    private readonly Option<string?> saveShifts = Flag.SaveShifts();
    private readonly Option<string?> report =
        Flag.Of<string?>("--report", "FILE.html", "Write a page that shows whether to trust the result");
    private readonly Option<string?> uncertainty =
        Flag.Of<string?>("--uncertainty", "FILE", "Write the likely error of each pixel too, which takes nine times as long");
    private readonly ScanFlags scan = new();
    private readonly ComputeFlags compute = new();

    public ReconstructCommand()
        : base(
            "reconstruct",
            "Make an image from a sinogram, or a volume from a stack.",
            "reconstruct tooth.h5 -o tooth.tif",
            "reconstruct sinogram.npy --method tv -o tv.png",
            "reconstruct scan.tif --arc 360 --center auto --slices 100:200 -o volume.nii.gz")
    {
        method = Flag.OneOf("--method", $"How to reconstruct [default: {methods[0].Name}]", [.. methods.Select(one => one.Name)]);
        Arguments.Add(input);
        AddOptions(
        [
            output, method, projector, window, bits, maxMemory, resume, saveShifts, report, uncertainty,
            .. methods.SelectMany(one => one.Flags), scan.Geometry, .. scan.Reading, .. compute.All,
        ]);
    }

    public override string[] MostNeeded => ["--output", "--method", "--center", "--slices", "--bin", "--report"];

    protected override void Run(ParseResult args) => Launcher.Run(cluster =>
    {
        string source = args.GetRequiredValue(input);
        string target = args.GetValue(output) ?? NamedAfter(source, ".image.npy");
        MethodFlags chosen = methods.FirstOrDefault(one => one.Name == args.GetValue(method), methods[0]);
        args.Refuse($"does not go with --method {chosen.Name}", methods.Except([chosen]).SelectMany(other => other.Flags));

        var job = new ReconstructionJob
        {
            Method = chosen.Read(args),
            Projector = args.Member<ProjectorKind>(projector),
            Window = args.Window(window),
            Bits = args.GetValue(bits),
            MaxMemory = args.Bytes(maxMemory),
            Resume = args.GetValue(resume),
            SaveShiftsPath = args.GetValue(saveShifts),
            ReportPath = args.GetValue(report),
            UncertaintyPath = args.GetValue(uncertainty),
            Command = "lgd " +
                string.Join(' ', args.Tokens.Select(token => token.Value.Contains(' ') ? $"\"{token}\"" : token.Value)),
        };
        ScanOptions options = scan.Read(args);
        compute.Run(args, context => job.Run(source, options, target, context), cluster);
        Messages.Value("output", target);
    });
}
