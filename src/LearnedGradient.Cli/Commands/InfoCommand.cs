using System.Text.Json;

namespace LearnedGradient.Cli;

internal sealed class InfoCommand : Subcommand
{
    private readonly Argument<string> input =
        new("FILE") { Description = "A scan, geometry file, model, checkpoint, CT image or folder" };
    private readonly Option<string?> saveGeometry =
        Flag.Of<string?>("--save-geometry", "FILE", "Write a scan's geometry, to edit or reuse");
    private readonly ScanOptions scanOptions = new();

    public InfoCommand()
        : base(
            "info",
            "Show what lgd understands of a file.",
            "info tooth.h5", "info general", "info scan.tif --arc 360 --save-geometry scan.json")
    {
        Arguments.Add(input);
        AddOptions([saveGeometry, scanOptions.Geometry, .. scanOptions.Reading]);
    }

    protected override void Run(ParseResult args)
    {
        string path = args.GetRequiredValue(input);
        bool isModel = HasEnding(".safetensors")
            || (ModelFile.BundledNames.Contains(path) && !Path.Exists(path))
            || File.Exists(Path.Combine(path, ModelFile.NameInFolder));
        if (isModel || HasEnding(".json", ".dcm", ".nii", ".nii.gz"))
            args.Refuse("applies to a scan, and this is none", [scanOptions.Geometry, .. scanOptions.Reading]);

        (Acquisition? acquisition, bool isRaw) =
            isModel ? (PrintModel(ModelFile.Find(path)), false)
            : HasEnding(".json") ? (PrintGeometry(path), false)
            : HasEnding(".dcm", ".nii", ".nii.gz") ? (PrintImages(path), false)
            : PrintScanOrImages(args, path);
        if (args.GetValue(saveGeometry) is { } target)
        {
            Outputs.RequireApart(target, [isModel ? ModelChoice.FileOf(path) : path, .. scanOptions.Files(args)]);
            GeometryFile.Write(
                target,
                acquisition ?? throw new InvalidInputException(path, "It has no geometry.", "Leave out --save-geometry."),
                statesKind: !isRaw);
        }

        bool HasEnding(params string[] endings) =>
            endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
    }

    private static Acquisition PrintGeometry(string path)
    {
        Acquisition acquisition = GeometryFile.Read(path);
        Messages.Facts(ScanReport.Describe(acquisition));
        return acquisition;
    }

    private static Acquisition? PrintModel(StoredModel model)
    {
        ModelCard card = model.Card;
        JsonElement architecture = JsonSerializer.SerializeToElement(card.Architecture, ModelMetadata.Json);
        Messages.Facts([
            ("Model", $"{model.Source}, {model.WeightCount} weights"),
            ("Scheme", string.Join(", ", architecture.EnumerateObject().Select(setting => $"{setting.Name} {setting.Value}"))),
            .. card.Acquisition is null ? [("Geometry", "not tied to one")] : ScanReport.Describe(card.Acquisition),
            .. card.Provenance.Select(fact => (fact.Key, fact.Value))]);
        return card.Acquisition;
    }

    private static Acquisition? PrintImages(string path)
    {
        IReadOnlyList<CtSlice> slices = CtCatalog.Scan(path, Messages.Warning);
        Messages.Facts([
            ("CT images",
                $"{Messages.Count(slices.Count, "slice")} of {Messages.Count(new ImageCollection(slices).Subjects, "subject")}"),
            .. slices
                .CountBy(slice =>
                    $"{slice.Rows} x {slice.Columns}{(slice.ColumnSpacing is { } mm ? $" pixels of {mm:G4} mm" : "")}")
                .Select(size => ("Size", $"{size.Key}: {size.Value}"))]);
        return null;
    }

    private (Acquisition?, bool IsRaw) PrintScanOrImages(ParseResult args, string path)
    {
        try
        {
            using Scan scan = scanOptions.Open(args, path);
            ScanReport.Print(scan);
            return (scan.Acquisition, scan.IsRaw);
        }
        catch (InvalidInputException notAScan) when (Directory.Exists(path) || !Path.HasExtension(path))
        {
            // DICOM often has no extension. If it is not that either, the first message is the more useful.
            try
            {
                return (PrintImages(path), false);
            }
            catch (InvalidInputException)
            {
                throw notAScan;
            }
        }
    }
}
