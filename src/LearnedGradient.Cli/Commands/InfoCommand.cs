namespace LearnedGradient.Cli;

internal sealed class InfoCommand : Subcommand
{
    private readonly Argument<string> input =
        new("FILE") { Description = "A scan, geometry file, model, checkpoint, CT image or folder" };
    private readonly Option<string?> saveGeometry =
        Flag.Of<string?>("--save-geometry", "FILE", "Write a scan's geometry, to edit or reuse");
    private readonly Option<string?> saveShifts = Flag.SaveShifts();
    private readonly ScanFlags scan = new();

    public InfoCommand()
        : base(
            "info",
            "Show what lgd understands of a file.",
            "info tooth.h5", "info general", "info scan.tif --arc 360 --save-geometry scan.json")
    {
        Arguments.Add(input);
        AddOptions([saveGeometry, saveShifts, scan.Geometry, .. scan.Reading]);
    }

    public override string[] MostNeeded => ["--save-geometry", "--geometry", "--center", "--arc"];

    protected override void Run(ParseResult args) =>
        new InspectionJob { SaveGeometryPath = args.GetValue(saveGeometry), SaveShiftsPath = args.GetValue(saveShifts) }
            .Run(args.GetRequiredValue(input), scan.Read(args), Messages.Context);
}
