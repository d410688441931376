using static LearnedGradient.IO.ScannerGeometry;

namespace LearnedGradient.IO;

/// <summary>The <c>.pca</c> of a Waygate phoenix and its tables, with TIFFs already divided by their flat.</summary>
internal sealed class WaygateFormat : IScannerFormat
{
    /// <summary>Far above the jitter of a stage at rest, and far below any planned travel.</summary>
    private const double StillMillimetres = 0.05;

    public bool NamesScan(string path) => path.EndsIn(".pca");

    public bool Recognizes(FileStart file) =>
        file.Mentions("Version-pca") || (file.Mentions("[Geometry]") && file.Mentions("FDD"));

    public StoredScan OpenScan(string path, string? arrayName)
    {
        StoredScan.RequireNoChoice(arrayName);
        var settings = new ScannerSettings(path);
        RequireCircle(settings);

        var frames = NumberedFrames.Open(settings, [settings.Folder], name: null, settings.Count("CT", "NumberImages"));
        frames.RequireSize(settings.Count("Image", "DimY"), settings.Count("Image", "DimX"));

        // It turns against Nikon's scanners, as others found on real scans by comparing with the vendors' own volumes.
        (double[]? turns, ViewTable? table) = ReadStage(settings, frames.Views) ?? ReadLog(settings, frames.Views) ?? default;
        double[]? angles = turns ?? EvenAngles(frames.Views, 0, settings.NonZero("CT", "RotationSector") / frames.Views);
        return frames.ToScan("Waygate", Geometry(settings, frames.Columns) with { AnglesDegrees = angles }, table?.Name);
    }

    private static void RequireCircle(ScannerSettings settings)
    {
        bool IsActive(string mode) => settings.NonZero(mode, "Active") is not null;

        if (IsActive("Helixscan"))
            throw Unsupported.Helical("[Helixscan] is active");
        if (IsActive("Multiscan"))
            throw Unsupported.Stitched("[Multiscan] is active");
        if (IsActive("Trajectory"))
            throw Unsupported.NotCircular("[Trajectory] is active");
        if (settings.Number("VSensor", "NumTiles") is > 1 and var tiles && settings.Number("VSensor", "EnableTiles") != 0)
            throw Unsupported.Stitched($"NumTiles is {tiles}");
        if (settings.NonZero("Geometry", "Tilt") is { } tilt)
            throw Unsupported.Laminographic($"Tilt is {tilt}");
    }

    /// <summary>
    /// The detector's own moves, in column XD, are not shifts of ours: the pictures are narrower than the part that is read
    /// out by just their range, so the scanner has taken them out.
    /// </summary>
    private static (double[] Turns, ViewTable Table)? ReadStage(ScannerSettings settings, int views)
    {
        if (Table(settings, ".pcj", views) is not { } table)
            return null;

        double Travel(string axis) => table.Column(axis, views) is { } places ? places.Max() - places.Min() : 0;

        if (Travel("YS") > StillMillimetres)
            throw Unsupported.Helical($"in {table.Name} the object rises by {Travel("YS"):G3} mm");
        if (Math.Max(Travel("XS"), Travel("ZS")) is > StillMillimetres and var travel)
            throw Unsupported.NotCircular($"in {table.Name} the axis moves by {travel:G3} mm");
        return Turns(settings, table, "RS", views);
    }

    /// <summary>The <c>.pcp</c> logs each picture's angle beside the tube's voltage and the time.</summary>
    private static (double[] Turns, ViewTable Table)? ReadLog(ScannerSettings settings, int views) =>
        Table(settings, ".pcp", views) is { } table ? Turns(settings, table, "RotPos", views) : null;

    private static ViewTable? Table(ScannerSettings settings, string ending, int views) =>
        ScannerFolder.Find(settings.Folder, settings.Stem + ending) is { } path
            ? ViewTable.Read(path, views, columns: 2, settings.Warnings)
            : null;

    private static (double[], ViewTable)? Turns(ScannerSettings settings, ViewTable table, string heading, int views)
    {
        if (table.Column(heading, views) is { } turns && turns.Max() > turns.Min())
            return (turns, table);

        settings.Warnings.Add($"{table.Name} is not used, as it has no column {heading} of changing angles.");
        return null;
    }

    private static ScanMetadata Geometry(ScannerSettings settings, int columns)
    {
        (double? toAxis, double? toDetector) = (settings.Positive("Geometry", "FOD"), settings.Positive("Geometry", "FDD"));
        double? PitchAlong(char axis) => Pitch(
            settings.Positive("Detector", $"Pixelsize{axis}"),
            settings.Positive("Geometry", $"VoxelSize{axis}"),
            toDetector / toAxis,
            settings.Warnings);

        return new ScanMetadata
        {
            SourceToAxis = toAxis,
            SourceToDetector = toDetector,
            DetectorSpacing = PitchAlong('X'),
            RowSpacing = PitchAlong('Y'),
            Center = (settings.Number("Geometry", "cx") ?? Middle(columns)) + settings.NonZero("Geometry", "CalibValue"),
            CenterRow = settings.Number("Geometry", "cy"),
            RollDegrees = settings.NonZero("Geometry", "DetectorRot"),
            OpenBeam = settings.Positive("Image", "FreeRay"),
        };
    }
}
