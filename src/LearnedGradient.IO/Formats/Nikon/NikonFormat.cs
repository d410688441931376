using static LearnedGradient.IO.ScannerGeometry;

namespace LearnedGradient.IO;

/// <summary>Nikon's <c>.xtekct</c>, with TIFF projections that are already divided by their flat.</summary>
internal sealed class NikonFormat : IScannerFormat
{
    public const string Section = "XTekCT";

    /// <summary>Nikon's reconstruction leaves a copy of the file under this ending, with the axis that it found.</summary>
    private const string CopyEnding = "_recon.xtekct";

    private static readonly string[] AxisKeys = ["ObjectOffsetX", "ObjectRoll", "CentreOfRotationTop", "CentreOfRotationBottom"];

    public bool NamesScan(string path) => path.EndsIn(".xtekct", ".xtekhelixct") && !(path.EndsIn(CopyEnding)
        && ScannerFolder.Find(ScannerFolder.Of(path), Path.GetFileName(path)[..^CopyEnding.Length] + ".xtekct") is not null);

    public bool Recognizes(FileStart file) => file.Mentions("[XTek");

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        var settings = new ScannerSettings(path);
        bool isHelix = FindSection(settings);

        string name = settings.Text(Section, "InputName") ?? settings.Text(Section, "Name") ?? settings.Stem;
        if (path.EndsIn(CopyEnding) && name.EndsIn("_recon"))
            name = name[..name.LastIndexOf('_')];
        var frames = NumberedFrames.Open(
            settings,
            [.. ScannerFolder.Below(settings.Folder, settings.Text(Section, "InputFolderName")), settings.Folder],
            name + settings.Text(Section, "InputSeparator"),
            settings.Count(Section, "Projections"));
        frames.RequireSize(settings.Count(Section, "DetectorPixelsY"), settings.Count(Section, "DetectorPixelsX"));

        (double[]? angles, ViewTable? table) = NikonAngles.Read(settings, name, frames.Views);
        ScannerSettings? copy = CalibratedCopy(settings);
        ScanMetadata metadata = Geometry(settings, copy ?? settings, frames.Rows, frames.Columns, isHelix);
        return frames.ToScan("Nikon", metadata with { AnglesDegrees = angles }, table?.Name, copy?.Path);
    }

    /// <summary>Null unless there is a copy that states an axis.</summary>
    private static ScannerSettings? CalibratedCopy(ScannerSettings settings)
    {
        if (ScannerFolder.Find(settings.Folder, settings.Stem + CopyEnding) is not { } path)
            return null;

        try
        {
            var copy = new ScannerSettings(path);
            bool statesAxis = AxisKeys.Any(key => copy.NonZero(Section, key) is not null);
            settings.Warnings.AddRange(copy.Warnings);
            return statesAxis ? copy : null;
        }
        catch (InvalidInputException)
        {
            settings.Warnings.Add($"{Path.GetFileName(path)} is not used, as it is empty, or cannot be read as text.");
            return null;
        }
    }

    /// <summary>Whether the scan is a helix, whose keys stand under another heading.</summary>
    private static bool FindSection(ScannerSettings settings)
    {
        string? helix = settings.Sections.FirstOrDefault(name => name.Contains("Heli", StringComparison.OrdinalIgnoreCase));
        if (helix is not null)
        {
            settings.Merge(helix, into: Section);
            if (settings.NonZero(Section, "Pitch") is null)
                throw Unsupported.Helical($"it has a section [{helix}]");
        }

        return settings.Sections.Contains(Section, StringComparer.OrdinalIgnoreCase)
            ? helix is not null
            : throw new UnusableFileException($"The file has no section [{Section}].", "Give the scan's .xtekct file.");
    }

    private static ScanMetadata Geometry(ScannerSettings settings, ScannerSettings axis, int rows, int columns, bool isHelix)
    {
        double? unit = LengthUnits.InMillimetres(settings.Text(Section, "Units") ?? "mm");
        if (unit is null)
            settings.Warnings.Add($"No length is used, as the unit \"{settings.Text(Section, "Units")}\" is not known.");

        double? Length(string key) => settings.Positive(Section, key) * unit;
        double? Offset(string key) => (AxisKeys.Contains(key) ? axis : settings).NonZero(Section, key) * unit;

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
            RollDegrees = axis.NonZero(Section, "ObjectRoll") ?? roll,
            HelicalPitch = isHelix ? Offset("Pitch") : null,

            // The top of the axis leans away from the source, and our z runs downwards with the rows.
            LaminographyDegrees = -settings.NonZero(Section, "ObjectTilt"),
            OpenBeam = settings.Positive(Section, "WhiteLevel"),
        };
    }
}
