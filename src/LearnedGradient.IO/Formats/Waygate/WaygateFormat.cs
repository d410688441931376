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
        RequireOneOrbit(settings);

        var frames = NumberedFrames.Open(settings, [settings.Folder], name: null, settings.Count("CT", "NumberImages"));
        frames.RequireSize(settings.Count("Image", "DimY"), settings.Count("Image", "DimX"));

        // It turns against Nikon's scanners, as others found on real scans by comparing with the vendors' own volumes.
        ViewTable? stage = Table(settings, ".pcj", frames.Views), log = null;
        double[]? angles = Turns(settings, stage, "RS", frames.Views)
            ?? Turns(settings, log = Table(settings, ".pcp", frames.Views), "RotPos", frames.Views)
            ?? EvenAngles(frames.Views, 0, settings.NonZero("CT", "RotationSector") / frames.Views);
        ScanMetadata metadata = Geometry(settings, frames.Columns) with
        {
            AnglesDegrees = angles,
            HelicalPitch = Rise(settings, stage, angles, frames.Views),
        };
        return frames.ToScan("Waygate", metadata, stage?.Name, log?.Name);
    }

    private static void RequireOneOrbit(ScannerSettings settings)
    {
        bool IsActive(string mode) => settings.NonZero(mode, "Active") is not null;

        if (IsActive("Multiscan"))
            throw Unsupported.Stitched("[Multiscan] is active");
        if (IsActive("Trajectory"))
            throw Unsupported.NotCircular("[Trajectory] is active");
        if (settings.Number("VSensor", "NumTiles") is > 1 and var tiles && settings.Number("VSensor", "EnableTiles") != 0)
            throw Unsupported.Stitched($"NumTiles is {tiles}");
    }

    /// <summary>
    /// The pitch, if the stage rises. The detector's own moves, in column XD, are not shifts of ours: the pictures are narrower
    /// than the part that is read out by just their range, so the scanner has taken them out.
    /// </summary>
    private static double? Rise(ScannerSettings settings, ViewTable? stage, double[]? angles, int views)
    {
        double Travel(string axis) => stage?.Column(axis, views) is { } places ? places.Max() - places.Min() : 0;
        if (Math.Max(Travel("XS"), Travel("ZS")) is > StillMillimetres and var travel)
            throw Unsupported.NotCircular($"in {stage!.Name} the axis moves by {travel:G3} mm");
        if (Travel("YS") > StillMillimetres)
            return HelicalPitch(stage!.Column("YS", views)!, angles, StillMillimetres);
        return settings.NonZero("Helixscan", "Active") is null
            ? null
            : throw Unsupported.Helical("[Helixscan] is active, and no .pcj lists a rising stage");
    }

    private static ViewTable? Table(ScannerSettings settings, string ending, int views) =>
        ScannerFolder.Find(settings.Folder, settings.Stem + ending) is { } path
            ? ViewTable.Read(path, views, columns: 2, settings.Warnings)
            : null;

    private static double[]? Turns(ScannerSettings settings, ViewTable? table, string heading, int views)
    {
        if (table is null)
            return null;
        if (table.Column(heading, views) is { } turns && turns.Max() > turns.Min())
            return turns;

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
            LaminographyDegrees = -settings.NonZero("Geometry", "Tilt"),
            OpenBeam = settings.Positive("Image", "FreeRay"),
        };
    }
}
