using static LearnedGradient.IO.ScannerGeometry;

namespace LearnedGradient.IO;

/// <summary>Nikon's <c>.xtekct</c>, with TIFF projections that are already divided by their flat.</summary>
internal sealed class NikonFormat : IScannerFormat
{
    public const string Section = "XTekCT";

    public bool NamesScan(string path) => path.EndsIn(".xtekct", ".xtekhelixct");

    public bool Recognizes(FileStart file) => file.Mentions("[XTek");

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        var settings = new ScannerSettings(path);
        RequireCircle(settings);

        string name = settings.Text(Section, "InputName") ?? settings.Text(Section, "Name") ?? settings.Stem;
        var frames = NumberedFrames.Open(
            settings,
            [.. ScannerFolder.Below(settings.Folder, settings.Text(Section, "InputFolderName")), settings.Folder],
            name + settings.Text(Section, "InputSeparator"),
            settings.Count(Section, "Projections"));
        frames.RequireSize(settings.Count(Section, "DetectorPixelsY"), settings.Count(Section, "DetectorPixelsX"));

        (double[]? angles, ViewTable? table) = NikonAngles.Read(settings, name, frames.Views);
        return frames.ToScan("Nikon", Geometry(settings, frames.Rows, frames.Columns) with { AnglesDegrees = angles }, table);
    }

    private static void RequireCircle(ScannerSettings settings)
    {
        if (settings.Sections.FirstOrDefault(name => name.Contains("Heli", StringComparison.OrdinalIgnoreCase)) is { } helix)
            throw Unsupported.Helical($"it has a section [{helix}]");
        if (settings.NonZero(Section, "ObjectTilt") is { } tilt)
            throw Unsupported.Laminographic($"ObjectTilt is {tilt}");
        if (!settings.Sections.Contains(Section, StringComparer.OrdinalIgnoreCase))
            throw new UnusableFileException($"The file has no section [{Section}].", "Give the scan's .xtekct file.");
    }

    private static ScanMetadata Geometry(ScannerSettings settings, int rows, int columns)
    {
        double? unit = LengthUnits.InMillimetres(settings.Text(Section, "Units") ?? "mm");
        if (unit is null)
            settings.Warnings.Add($"No length is used, as the unit \"{settings.Text(Section, "Units")}\" is not known.");

        double? Length(string key) => settings.Positive(Section, key) * unit;
        double? Offset(string key) => settings.NonZero(Section, key) * unit;

        (double? toAxis, double? toDetector) = (Length("SrcToObject"), Length("SrcToDetector"));
        (double? pitch, double? rowPitch) = (Length("DetectorPixelSizeX"), Length("DetectorPixelSizeY"));

        // Older files give the axis by its shadow at the panel's two edges, and newer ones by where it stands.
        (double top, double bottom) = (Offset("CentreOfRotationTop") ?? 0, Offset("CentreOfRotationBottom") ?? 0);
        double? shadow = Offset("ObjectOffsetX") * toDetector / toAxis ?? ((top, bottom) is (0, 0) ? null : (top + bottom) / 2);
        double? roll = top != bottom && rows * rowPitch is { } height
            ? double.RadiansToDegrees(Math.Atan2(bottom - top, height))
            : null;
        double? panelOffset = Offset("DetectorOffsetX");
        return new ScanMetadata
        {
            SourceToAxis = toAxis,
            SourceToDetector = toDetector,
            DetectorSpacing = pitch,
            RowSpacing = rowPitch,
            Center = (shadow ?? panelOffset) is null ? null : Middle(columns) + ((shadow ?? 0) - (panelOffset ?? 0)) / pitch,
            CenterRow = Middle(rows) - Offset("DetectorOffsetY") / rowPitch,
            RollDegrees = settings.NonZero(Section, "ObjectRoll") ?? roll,
            OpenBeam = settings.Positive(Section, "WhiteLevel"),
        };
    }
}
