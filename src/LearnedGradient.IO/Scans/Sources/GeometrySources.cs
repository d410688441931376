namespace LearnedGradient.IO;

/// <summary>Angles as they were written down.</summary>
/// <param name="Values">The angle of each view.</param>
/// <param name="Source">Where they came from.</param>
/// <param name="AreDegrees">Whether their source says that they are in degrees.</param>
internal sealed record ListedAngles(IReadOnlyList<double> Values, string Source, bool AreDegrees);

/// <summary>
/// Each part of the geometry as far as anything states it: the options, then a geometry file, then the scan's own file. A model's
/// geometry can take the geometry file's place.
/// </summary>
internal sealed class GeometrySources
{
    public const string FromScan = "from the scan's file";

    private readonly ScanNotes notes;
    private readonly ListedAngles? angleFile;

    public GeometrySources(ScanOptions options, StoredScan stored, ScanNotes notes)
    {
        (Options, Metadata, this.notes) = (options, stored.Metadata, notes);
        HasCalibration = options.IntensityOption is not null || (stored.Flats ?? stored.Darks) is not null;
        if ((options.GeometryPath ?? Sidecar(notes.Path)) is { } path)
            (Whole, Cone, FileStatesKind) = ReadGeometryFile(path, isSidecar: options.GeometryPath is null);
        if (options.AnglesPath is { } anglesPath && AngleList.ReadMetadata(anglesPath) is { AnglesDegrees: { } degrees } list)
            angleFile = new(degrees, $"from {Path.GetFileName(anglesPath)}", list.AngleUnitIsStated);
        if (Whole is null && angleFile is null && stored.AngleDoubt is { } doubt)
            notes.Warn(doubt);
    }

    public ScanOptions Options { get; }

    public ScanMetadata Metadata { get; }

    /// <summary>Whether there are flats, darks or named air cells, as only raw readings have.</summary>
    public bool HasCalibration { get; }

    /// <summary>A complete acquisition: a geometry file's, or a model's.</summary>
    public Sourced<Acquisition>? Whole { get; private set; }

    /// <summary>A geometry file's cone beam, of which <see cref="Whole"/> has the central fan.</summary>
    public ConeBeam? Cone { get; }

    public bool IsCone =>
        Options.Beam is { } beam ? beam == BeamKind.Cone : Cone is not null || (Whole is null && Metadata.IsCone);

    public Sourced<double>? CenterRow =>
        First(Options.CenterRow, "ScanOptions.CenterRow", Cone?.Detector.CenterRow, Metadata.CenterRow);

    public Sourced<double>? Roll =>
        First(Options.RollDegrees?.Value, "ScanOptions.RollDegrees", Cone?.Detector.RollDegrees, Metadata.RollDegrees);

    /// <summary>The distance between a panel's rows over that between its cells.</summary>
    public double RowAspect => Whole is null
        ? Metadata.RowSpacing / Metadata.DetectorSpacing ?? 1
        : Cone?.Detector.RowSpacing / Cone?.Detector.Spacing ?? 1;

    /// <summary>Whether there is a geometry file that says what the values are.</summary>
    public bool FileStatesKind { get; }

    /// <summary>Whether <see cref="Whole"/> is only a model's, which nothing but the shape speaks for.</summary>
    public bool IsGuess { get; private set; }

    /// <summary>Null if the views are to be spread evenly.</summary>
    public ListedAngles? Angles =>
        Options.ArcDegrees is not null ? null
        : angleFile is not null ? angleFile
        : Whole is not null ? new(Whole.Value.Geometry.Angles, Whole.Source, AreDegrees: true)
        : Metadata.AnglesDegrees is { } degrees ? new(degrees, FromScan, Metadata.AngleUnitIsStated)
        : null;

    public Sourced<double>? Spacing =>
        First(Options.Spacing, "ScanOptions.Spacing", Geometry?.Detector.Spacing, Metadata.DetectorSpacing);

    public Sourced<double>? Center =>
        First(Options.Center?.Value, "ScanOptions.Center", Geometry?.Detector.Center, Metadata.Center);

    public Sourced<double>? SourceToAxis =>
        First(Options.SourceToAxis, "ScanOptions.SourceToAxis", (Geometry as FanBeam)?.SourceToAxis, Metadata.SourceToAxis);

    public Sourced<double>? SourceToDetector => First(
        Options.SourceToDetector, "ScanOptions.SourceToDetector",
        (Geometry as FanBeam)?.SourceToDetector, Metadata.SourceToDetector);

    public string? LengthUnit => Spacing is { } used && used.Value == Metadata.DetectorSpacing ? Metadata.LengthUnit : null;

    public ScanGeometry? Geometry => Whole?.Value.Geometry;

    /// <summary>Takes the geometry of a model made for this shape, if there is one and nothing else places the rays.</summary>
    public bool TryKnownShape(int views, int cells)
    {
        bool isStated = Options.Beam is not null || Options.ArcDegrees is not null || Options.IncludeEnd || Angles is not null ||
            (Spacing ?? SourceToAxis ?? SourceToDetector) is not null;
        if (isStated || Models().FirstOrDefault(HasShape) is not { } model)
            return false;

        (Whole, IsGuess) = (new(model.Acquisition!, $"{Finding.Assumed}: the model {model.Source} has this shape"), true);
        if (model != Options.Model)
        {
            notes.Warn(
                $"Nothing states the geometry, so that of the bundled model {model.Source} is used, which has this shape. " +
                "If the scan is another, give ScanOptions.ArcDegrees or ScanOptions.GeometryPath.");
        }

        return true;

        IEnumerable<StoredModel> Models() =>
            Options.Model is null ? ModelFile.Specialists : [Options.Model, .. ModelFile.Specialists];

        bool HasShape(StoredModel model) =>
            model.Acquisition?.Geometry is { } own && own.Angles.Count == views && own.Detector.Count == cells;
    }

    /// <summary>The geometry file beside a scan, if there is one.</summary>
    public static string? Sidecar(string path)
    {
        string scan = Path.TrimEndingDirectorySeparator(path);
        string sidecar = Directory.Exists(scan) ? scan + ".json" : Path.ChangeExtension(scan, ".json");
        return File.Exists(sidecar) ? sidecar : null;
    }

    private (Sourced<Acquisition>, ConeBeam?, bool StatesKind) ReadGeometryFile(string path, bool isSidecar)
    {
        try
        {
            GeometryContents file = GeometryFile.ReadAny(path);
            var acquisition = new Acquisition(file.Slice ?? file.Cone!.Fan, file.Counts);
            return (new(acquisition, $"from {Path.GetFileName(path)}"), file.Cone, file.StatesKind);
        }
        catch (InvalidInputException error) when (isSidecar)
        {
            throw notes.Error(
                $"The file beside it is taken as its geometry. {error.Message}", "If it is something else, rename it.");
        }
    }

    /// <summary>A complete geometry hides the scan's own even where it has no value: a parallel beam has no source.</summary>
    private Sourced<double>? First(double? ofOption, string option, double? ofWhole, double? ofScan)
    {
        (double? value, string source) =
            ofOption is not null ? (ofOption, $"from {option}")
                : Whole is not null ? (ofWhole, Whole.Source)
                : (ofScan, FromScan);
        return value is { } stated ? new(stated, source) : null;
    }
}
