namespace LearnedGradient.IO;

/// <summary>Angles as they were written down.</summary>
/// <param name="Values">The angle of each view.</param>
/// <param name="Source">Where they came from.</param>
/// <param name="AreDegrees">Whether their source says that they are in degrees.</param>
internal sealed record ListedAngles(IReadOnlyList<double> Values, Origin Source, bool AreDegrees);

/// <summary>
/// Each part of the geometry as far as anything states it: the options, then a geometry file, then the scan's own file. A model's
/// geometry can take the geometry file's place.
/// </summary>
internal sealed record GeometrySources
{
    public const string FromScan = "from the scan's file";

    private readonly ListedAngles? angleFile;

    public GeometrySources(ScanOptions options, StoredScan stored, ScanNotes notes)
    {
        (Options, Metadata) = (options, stored.Metadata);
        HasCalibration = options.IntensityOption is not null || (stored.Flats ?? stored.Darks) is not null;
        if ((options.GeometryPath ?? Sidecar(notes.Path)) is { } path)
            Whole = new(ReadGeometryFile(path, isSidecar: options.GeometryPath is null, notes), $"from {Path.GetFileName(path)}");
        if (options.AnglesPath is { } anglesPath && AngleList.ReadMetadata(anglesPath) is { AnglesDegrees: { } degrees } list)
            angleFile = new(degrees, $"from {Path.GetFileName(anglesPath)}", list.AngleUnitIsStated);

        Vectors = options.VectorsPath is { } vectors ? new(VectorList.Read(vectors), $"from {Path.GetFileName(vectors)}")
            : Whole is { Value.Volume: { Rotary: null } listed }
                ? new([.. Enumerable.Range(0, listed.ViewCount).Select(listed.Vectors)], Whole.Source)
            : Whole is null && Metadata.Vectors is { } own ? new(own, FromScan)
            : null;
        if (Whole is null && angleFile is null && Vectors is null && stored.AngleDoubt is { } doubt)
            notes.Warn(doubt);
    }

    public ScanOptions Options { get; }

    public ScanMetadata Metadata { get; }

    /// <summary>Whether there are flats, darks or named air cells, as only raw readings have.</summary>
    public bool HasCalibration { get; }

    /// <summary>A complete geometry: a file's, or a model's.</summary>
    public Sourced<GeometryContents>? Whole { get; private init; }

    /// <summary>Whether <see cref="Whole"/> is only a model's, which nothing but the shape speaks for.</summary>
    public bool IsGuess => Whole is { Source.IsAssumed: true };

    /// <summary>Twelve numbers for each view. They take the place of the angles, distances and spacings.</summary>
    public Sourced<double[][]>? Vectors { get; }

    /// <summary>Whether the stack's slices are the rows of a detector that see one volume together.</summary>
    public bool IsVolume => Vectors is not null || (HelicalPitch?.Value ?? 0) != 0 || (Laminography?.Value ?? 0) != 0
        || Options.Beam switch
        {
            null or BeamKind.Parallel when Whole is not null => Whole.Value.Volume is not null,
            null => Metadata.IsCone,
            var beam => beam == BeamKind.Cone,
        };

    /// <summary>Whether the rays of <see cref="Vectors"/> are parallel.</summary>
    public bool AreVectorsParallel => Options.Beam is { } beam
        ? beam == BeamKind.Parallel
        : Options.VectorsPath is null && Whole is { Value.Volume.IsParallel: true };

    public bool IsCurved => Options.Detector is { } shape ? shape == DetectorShape.Curved
        : Whole is not null ? Whole.Value.Volume?.IsCurved ?? Geometry is FanBeam { IsCurved: true }
        : Metadata.IsCurved;

    public Sourced<double>? HelicalPitch =>
        First(Options.HelicalPitch, "ScanOptions.HelicalPitch", Rotary?.HelicalPitch, Metadata.HelicalPitch);

    public Sourced<double>? Laminography => First(
        Options.LaminographyAngleDegrees, "ScanOptions.LaminographyAngleDegrees",
        Rotary?.LaminographyDegrees, Metadata.LaminographyDegrees);

    public Sourced<double>? CenterRow =>
        First(Options.CenterRow, "ScanOptions.CenterRow", Rotary?.Panel.CenterRow, Metadata.CenterRow);

    public Sourced<double>? Roll => First(
        Options.RollDegrees?.Value, "ScanOptions.RollDegrees",
        Rotary?.Panel.RollDegrees ?? Whole?.Value.RollDegrees, Metadata.RollDegrees);

    /// <summary>Null if the views are to be spread evenly.</summary>
    public ListedAngles? Angles =>
        Options.ArcDegrees is not null || Vectors is not null ? null
        : angleFile is not null ? angleFile
        : Whole is not null ? new(Geometry!.Angles, Whole.Source, AreDegrees: true)
        : Metadata.AnglesDegrees is { } degrees ? new(degrees, FromScan, Metadata.AngleUnitIsStated)
        : null;

    /// <summary>The number of views, if it is stated.</summary>
    public Sourced<int>? Views => Vectors is not null ? new(Vectors.Value.Length, Vectors.Source)
        : Angles is { } angles ? new(angles.Values.Count, angles.Source)
        : null;

    public Sourced<double>? Spacing =>
        First(Options.Spacing, "ScanOptions.Spacing", Geometry?.Detector.Spacing, Metadata.DetectorSpacing);

    public Sourced<double>? Center =>
        First(Options.Center?.Value, "ScanOptions.Center", Geometry?.Detector.Center, Metadata.Center);

    public Sourced<double>? SourceToAxis => Options.Beam == BeamKind.Parallel
        ? null
        : First(Options.SourceToAxis, "ScanOptions.SourceToAxis", (Geometry as FanBeam)?.SourceToAxis, Metadata.SourceToAxis);

    public Sourced<double>? SourceToDetector => Options.Beam == BeamKind.Parallel ? null : First(
        Options.SourceToDetector, "ScanOptions.SourceToDetector",
        (Geometry as FanBeam)?.SourceToDetector, Metadata.SourceToDetector);

    public string? LengthUnit => Vectors is not null ? Options.VectorsPath is null && Whole is null ? Metadata.LengthUnit : null
        : Spacing is { } used && used.Value == Metadata.DetectorSpacing ? Metadata.LengthUnit
        : null;

    public ScanGeometry? Geometry => Whole?.Value.Slice.Geometry;

    private RotaryScan? Rotary => Whole?.Value.Volume?.Rotary;

    /// <summary>The geometry file beside a scan, if there is one.</summary>
    public static string? Sidecar(string path) =>
        SidecarName(path, Directory.Exists(path)) is var name && File.Exists(name) ? name : null;

    /// <summary>A dot in a folder's name starts no extension, unless the folder is a Zarr.</summary>
    public static string SidecarName(string path, bool isFolder) =>
        Path.TrimEndingDirectorySeparator(path) is var scan && isFolder && !scan.EndsIn(".zarr")
            ? scan + ".json"
            : Path.ChangeExtension(scan, ".json");

    /// <summary>
    /// The distance between detector rows. Unless an option gives it, it keeps its ratio to that between cells.
    /// </summary>
    public double RowSpacing(double spacing) => Options.RowSpacing ?? (Whole is null
        ? Metadata.RowSpacing * (spacing / Metadata.DetectorSpacing)
        : (Rotary?.Panel.RowSpacing ?? Whole.Value.RowSpacing) * (spacing / Geometry!.Detector.Spacing)) ?? spacing;

    /// <summary>A length with its unit, for people.</summary>
    public string Length(double value) => $"{value:G6} {LengthUnit}".TrimEnd();

    /// <summary>
    /// With the geometry of a model made for this shape; or null if there is none, or something else places the rays.
    /// </summary>
    public GeometrySources? WithKnownShape(int views, int cells, ScanNotes notes)
    {
        bool isStated = Options.Beam is not null || Options.ArcDegrees is not null || Options.IncludeEnd || Views is not null
            || IsVolume || (Spacing ?? SourceToAxis ?? SourceToDetector) is not null;
        if (isStated || Models().FirstOrDefault(HasShape) is not { } model)
            return null;

        if (model != Options.Model)
        {
            notes.Warn(
                $"Nothing states the geometry, so that of the bundled model {model.Source} is used, which has this shape. " +
                "If the scan is another, give ScanOptions.ArcDegrees or ScanOptions.GeometryPath.");
        }

        var contents = new GeometryContents(model.Acquisition!, Volume: null, StatesKind: false);
        return this with { Whole = new(contents, Origin.Assumed + $": the model {model.Source} has this shape") };

        IEnumerable<StoredModel> Models() =>
            Options.Model is null ? ModelFile.Specialists : [Options.Model, .. ModelFile.Specialists];

        bool HasShape(StoredModel model) =>
            model.Acquisition?.Geometry is { } own && own.Angles.Count == views && own.Detector.Count == cells;
    }

    private static GeometryContents ReadGeometryFile(string path, bool isSidecar, ScanNotes notes)
    {
        try
        {
            return GeometryFile.ReadAny(path);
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
        (double? value, Origin source) = ofOption is not null ? (ofOption, $"from {option}")
            : Whole is not null ? (ofWhole, Whole.Source)
            : (ofScan, (Origin)FromScan);
        return value is { } stated ? new(stated, source) : null;
    }
}
