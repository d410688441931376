namespace LearnedGradient.IO;

/// <summary>Angles as they were written down.</summary>
/// <param name="Values">The angle of each view.</param>
/// <param name="Source">Where they came from.</param>
/// <param name="AreDegrees">Whether their source says that they are in degrees.</param>
internal sealed record ListedAngles(IReadOnlyList<double> Values, string Source, bool AreDegrees);

/// <summary>
/// Each part of the geometry as far as anything states it: the flags, then a geometry file, then the scan's own file. A model's
/// geometry can take the geometry file's place.
/// </summary>
internal sealed class GeometrySources
{
    public const string FromScan = "from the scan's file";

    private readonly ListedAngles? angleFile;

    public GeometrySources(ScanRequest request, StoredScan stored, ScanNotes notes)
    {
        (Request, Metadata) = (request, stored.Metadata);
        HasCalibration = request.IntensityFlag is not null || (stored.Flats ?? stored.Darks) is not null;
        if ((request.GeometryPath ?? Sidecar(notes.Path)) is { } path)
            (Whole, FileStatesKind) = ReadGeometryFile(path, isSidecar: request.GeometryPath is null, notes);
        if (request.AnglesPath is { } anglesPath)
            angleFile = new(AngleList.Read(anglesPath), $"from {Path.GetFileName(anglesPath)}", AreDegrees: false);
        if (Whole is null && angleFile is null && stored.AngleDoubt is { } doubt)
            notes.Warn(doubt);
    }

    public ScanRequest Request { get; }

    public ScanMetadata Metadata { get; }

    /// <summary>Whether there are flats, darks or named air cells, as only raw readings have.</summary>
    public bool HasCalibration { get; }

    /// <summary>A complete acquisition: a geometry file's, or a model's.</summary>
    public Sourced<Acquisition>? Whole { get; private set; }

    /// <summary>Whether there is a geometry file that says what the values are.</summary>
    public bool FileStatesKind { get; }

    /// <summary>Whether <see cref="Whole"/> is only a model's, which nothing but the shape speaks for.</summary>
    public bool IsGuess { get; private set; }

    /// <summary>Null if the views are to be spread evenly.</summary>
    public ListedAngles? Angles =>
        Request.ArcDegrees is not null ? null
        : angleFile is not null ? angleFile
        : Whole is not null ? new(Whole.Value.Geometry.Angles, Whole.Source, AreDegrees: true)
        : Metadata.AnglesDegrees is { } degrees ? new(degrees, FromScan, Metadata.AngleUnitIsStated)
        : null;

    public Sourced<double>? Spacing =>
        First(Request.Spacing, "--spacing", Geometry?.Detector.Spacing, Metadata.DetectorSpacing);

    public Sourced<double>? Center => First(Request.Center, "--center", Geometry?.Detector.Center, Metadata.Center);

    public Sourced<double>? SourceToAxis =>
        First(Request.SourceToAxis, "--source-to-axis", (Geometry as FanBeam)?.SourceToAxis, Metadata.SourceToAxis);

    public Sourced<double>? SourceToDetector => First(
        Request.SourceToDetector, "--source-to-detector", (Geometry as FanBeam)?.SourceToDetector, Metadata.SourceToDetector);

    public string? LengthUnit => Spacing is { } used && used.Value == Metadata.DetectorSpacing ? Metadata.LengthUnit : null;

    public ScanGeometry? Geometry => Whole?.Value.Geometry;

    /// <summary>Takes the geometry of a model made for this shape, if there is one and nothing else places the rays.</summary>
    public bool TryKnownShape(int views, int cells)
    {
        bool isStated = Request.ArcDegrees is not null || Request.IncludeEnd || Angles is not null ||
            (Spacing ?? SourceToAxis ?? SourceToDetector) is not null;
        if (isStated || Request.KnownShape?.Invoke(views, cells) is not var (acquisition, name))
            return false;

        (Whole, IsGuess) = (new(acquisition, $"{ScanNotes.Assumed}: the model {name} has this shape"), true);
        return true;
    }

    /// <summary>The geometry file beside a scan, if there is one.</summary>
    public static string? Sidecar(string path)
    {
        string scan = Path.TrimEndingDirectorySeparator(path);
        string sidecar = Directory.Exists(scan) ? scan + ".json" : Path.ChangeExtension(scan, ".json");
        return File.Exists(sidecar) ? sidecar : null;
    }

    private static (Sourced<Acquisition>, bool StatesKind) ReadGeometryFile(string path, bool isSidecar, ScanNotes notes)
    {
        try
        {
            return (new(GeometryFile.Read(path, out bool statesKind), $"from {Path.GetFileName(path)}"), statesKind);
        }
        catch (InvalidInputException error) when (isSidecar)
        {
            throw notes.Error(
                $"The file beside it is taken as its geometry. {error.Message}", "If it is something else, rename it.");
        }
    }

    /// <summary>A complete geometry hides the scan's own even where it has no value: a parallel beam has no source.</summary>
    private Sourced<double>? First(double? ofFlag, string flag, double? ofWhole, double? ofScan)
    {
        (double? value, string source) =
            ofFlag is not null ? (ofFlag, $"from {flag}") : Whole is not null ? (ofWhole, Whole.Source) : (ofScan, FromScan);
        return value is { } stated ? new(stated, source) : null;
    }
}
