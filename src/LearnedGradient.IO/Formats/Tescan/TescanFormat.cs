using static LearnedGradient.IO.ScannerGeometry;

namespace LearnedGradient.IO;

/// <summary>
/// The settings that Tescan's Acquila software leaves with raw projections, flats and darks. CWI's FleX-ray runs it too.
/// </summary>
internal sealed class TescanFormat : IScannerFormat
{
    private const string Section = "CT-parameters IN", DataSet = "Data set settings", Acquisition = "Acquisition settings";

    /// <summary>A folder may have several of these, all for its one scan. The first that is there speaks for it.</summary>
    private static readonly string[] Names =
        ["Acquisition settings XRE.txt", "data settings XRE.txt", "Dataset settings XRE.txt"];

    public bool NamesScan(string path) =>
        path.EndsIn(Names) && Path.GetFileName(SettingsBeside(path)) == Path.GetFileName(path);

    /// <summary>The summary for people, <c>scan settings.txt</c>, stands for the settings beside it.</summary>
    public bool Recognizes(FileStart file) =>
        file.Mentions($"[{Section}]") || (IsSummary(file.Path) && SettingsBeside(file.Path) is not null);

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        var settings = new ScannerSettings(IsSummary(path) ? SettingsBeside(path) ?? path : path);
        int? views = settings.Count(DataSet, "number projections") ?? settings.Count(Acquisition, "total projections");
        var frames = NumberedFrames.Open(settings, [settings.Folder], "scan", views);
        (JoinedArray? flats, JoinedArray? darks) = (frames.Calibration("io"), frames.Calibration("di"));
        if (flats is null)
            settings.Warnings.Add(
                "There is no flat field, such as io000000.tif. If you have one, give it with ScanOptions.FlatPath.");

        string? list = WalnutVectors.Find(settings.Folder);
        ScanMetadata metadata =
            list is null ? Geometry(settings, frames) : new() { Vectors = WalnutVectors.Read(list, frames.Views) };
        SliceReader? Reader(NumericArray? pictures) =>
            pictures is null ? null : list is null ? new(pictures, AxisOrder.Projections) : WalnutVectors.Upright(pictures);
        return frames.ToScan("Tescan", metadata, list) with
        {
            Sinograms = Reader(frames.Pictures)!,
            Flats = Reader(flats),
            Darks = Reader(darks),
        };
    }

    private static bool IsSummary(string path) => path.EndsIn("scan settings.txt");

    private static string? SettingsBeside(string path) => ScannerFolder.Find(ScannerFolder.Of(path), Names);

    private static ScanMetadata Geometry(ScannerSettings settings, NumberedFrames frames)
    {
        double? first = settings.Number(Section, "Start angle") ?? settings.Number(Acquisition, "CT start angle");
        double? last = settings.Number(Section, "Last angle") ?? settings.Number(Acquisition, "CT stop angle");
        int sign = settings.Number(Section, "Direction") < 0 ? -1 : 1;
        double? step = last == first || frames.Views < 2 ? null : sign * (last - first) / (frames.Views - 1);

        // The pixels that the settings count are those that the vendor's reconstruction imports.
        double binning = settings.Positive(DataSet, "import binning") ?? 1;
        bool isWhole = binning == 1 && settings.Text(DataSet, "import ROI")?.Split(';') is null or ["0", "0", ..];
        if (binning != 1)
        {
            settings.Warnings.Add(
                $"The pixel size is taken to include the import binning of {binning}, which the pictures lack. " +
                "If lengths are off by that factor, give ScanOptions.Spacing.");
        }

        // Both real scans that were tried have their axis one to three pixels from COR. A cone's is checked against the data
        // anyway, but a fan's would be believed.
        bool statesPlace = isWhole && frames.Rows > 1;
        (double? toAxis, double? toDetector) = (settings.Positive(Section, "SOD"), settings.Positive(Section, "SDD"));
        double? voxel = settings.Positive(Section, "Voxel size");
        double? pitch = (settings.Positive(Section, "Pixel size") ?? voxel * toDetector / toAxis) / binning;
        return new ScanMetadata
        {
            AnglesDegrees = EvenAngles(frames.Views, sign * first ?? 0, step),
            SourceToAxis = toAxis,
            SourceToDetector = toDetector,
            DetectorSpacing = pitch,
            RowSpacing = pitch,
            Center = statesPlace ? settings.NonZero(Section, "COR") : null,
            CenterRow = statesPlace ? settings.NonZero(Section, "VC") : null,
            RollDegrees = statesPlace ? settings.NonZero(Section, "Tilt") : null,
        };
    }
}
