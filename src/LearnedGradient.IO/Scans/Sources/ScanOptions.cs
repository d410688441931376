namespace LearnedGradient.IO;

/// <summary>What is known of a scan beyond its file. Whatever is left out is worked out.</summary>
public sealed record ScanOptions
{
    /// <summary>A geometry file. By default, the <c>.json</c> beside the scan. The other options override its parts.</summary>
    public string? GeometryPath { get; init; }

    /// <summary>Which of a file's arrays, or of a folder's sequences, to read.</summary>
    public string? ArrayName { get; init; }

    /// <summary>The shape of a raw file without a header, with the slowest axis first, such as "60x3x64".</summary>
    public string? Shape { get; init; }

    /// <summary>The data type of a raw file, by NumPy's name, such as "uint16" or "&gt;f4".</summary>
    public string? Dtype { get; init; }

    /// <summary>Whether the stack holds projections, as <c>[view, row, column]</c>, and not sinograms.</summary>
    public bool Projections { get; init; }

    /// <summary>Whether each sinogram is <c>[column, view]</c>.</summary>
    public bool Transpose { get; init; }

    /// <summary>Whether the rotation axis is horizontal in each projection, which is then transposed first.</summary>
    public bool HorizontalAxis { get; init; }

    /// <summary>
    /// Whether the slices of a stack are neighbours in one object, whatever the data show. A parallel stack then has a
    /// <see cref="Scan.Geometry"/>, and a <see cref="Scan.Cone"/> whose source is very far away, and TV too solves it as a
    /// volume.
    /// </summary>
    public bool AsVolume { get; init; }

    /// <summary>
    /// Whether each slice of a stack is solved alone. By default the learned method uses the neighbouring slices, if they are the
    /// rows of projections or the data show them to be alike.
    /// </summary>
    public bool SeparateSlices { get; init; }

    /// <summary>The part of a stack to read; or of a cone beam's volume to reconstruct.</summary>
    public Range? Slices { get; init; }

    /// <summary>A file with the angle of each view.</summary>
    public string? AnglesPath { get; init; }

    /// <summary>
    /// A file with twelve numbers for each view, as <see cref="VectorGeometry"/> takes them. They are those of a cone beam,
    /// unless <see cref="Beam"/> says otherwise.
    /// </summary>
    public string? VectorsPath { get; init; }

    /// <summary>The unit of the angles, wherever they come from.</summary>
    public AngleUnit? AngleUnit { get; init; }

    /// <summary>The angular range, over which the views are spread evenly with none at its end.</summary>
    public double? ArcDegrees { get; init; }

    /// <summary>The angle of the first view.</summary>
    public double? StartAngleDegrees { get; init; }

    /// <summary>Whether the last view lies at the end of the arc.</summary>
    public bool IncludeEnd { get; init; }

    /// <summary>Whether to reverse the direction of rotation, so that every angle changes its sign.</summary>
    public bool Reverse { get; init; }

    /// <summary>The pitch of the detector pixels along a row, measured on the detector itself.</summary>
    public double? Spacing { get; init; }

    /// <summary>The distance between detector rows, where the pixels are not square.</summary>
    public double? RowSpacing { get; init; }

    /// <summary>The shape of the detector; by default flat.</summary>
    public DetectorShape? Detector { get; init; }

    /// <summary>How far the source rises along the axis in one turn of a helical scan; negative if it sinks.</summary>
    public double? HelicalPitch { get; init; }

    /// <summary>
    /// The tilt of a laminographic scan: the angle between the central ray and the plane perpendicular to the rotation axis.
    /// </summary>
    public double? LaminographyAngleDegrees { get; init; }

    /// <summary>
    /// The center of rotation: the detector column, counted from 0, onto which the axis projects. <see cref="Estimable.Auto"/>
    /// searches for it even if a file states one.
    /// </summary>
    public Estimable? Center { get; init; }

    /// <summary>The kind of beam. By default, SOD and SDD describe a fan beam, unless a file says that it is a cone.</summary>
    public BeamKind? Beam { get; init; }

    /// <summary>The detector row that is level with a cone beam's source; by default the middle one.</summary>
    public double? CenterRow { get; init; }

    /// <summary>The source-to-object distance (SOD) of a fan or cone beam, from the source to the rotation axis.</summary>
    public double? SourceToAxis { get; init; }

    /// <summary>The source-to-detector distance (SDD) of a fan or cone beam.</summary>
    public double? SourceToDetector { get; init; }

    /// <summary>The image's size in pixels.</summary>
    public (int Rows, int Columns)? Size { get; init; }

    /// <summary>The side of an image pixel.</summary>
    public double? PixelSize { get; init; }

    /// <summary>Whether the values are line integrals, intensities or photon counts.</summary>
    public DataKind? Kind { get; init; }

    /// <summary>I0, the reading of an unattenuated ray.</summary>
    public double? Photons { get; init; }

    /// <summary>For counts, the attenuation of an image value of 1, per length unit.</summary>
    public double? Attenuation { get; init; }

    /// <summary>
    /// The flat fields, which are frames with the beam on and no object: a file, a folder, or a pattern such as
    /// <c>flat_*.tif</c>. To give several, put each on a line of its own.
    /// </summary>
    public string? FlatPath { get; init; }

    /// <summary>The dark fields, which are frames with the beam off. They are given as <see cref="FlatPath"/> is.</summary>
    public string? DarkPath { get; init; }

    /// <summary>The detector columns that the object never covers, from which each view's I0 is taken.</summary>
    public Range? AirCells { get; init; }

    /// <summary>
    /// Ring-artifact removal. By default stripes are removed from intensities, and from line integrals only where they are heavy.
    /// </summary>
    public StripeTreatment? Stripes { get; init; }

    /// <summary>The kinds of artifact whose automatic correction is turned off.</summary>
    public Flaws? Ignore { get; init; }

    /// <summary>
    /// The tilt of the rotation axis on the detector. By default it is fitted over a stack whose center no file states.
    /// </summary>
    public Estimable? RollDegrees { get; init; }

    /// <summary>
    /// Whether to align the projections, by estimating and undoing each view's horizontal and vertical jitter. This loads
    /// libtorch.
    /// </summary>
    public bool Align { get; init; }

    /// <summary>A file with each view's shift in detector pixels, as <see cref="Scan.SaveShifts"/> writes it.</summary>
    public string? ShiftsPath { get; init; }

    /// <summary>
    /// The coefficient c of the beam-hardening correction, which turns each line integral p into <c>p + c p²</c>. Finding it
    /// loads libtorch.
    /// </summary>
    public Estimable? BeamHardening { get; init; }

    /// <summary>
    /// The object's δ/β, for phase retrieval by Paganin's filter. <see cref="Estimable.Auto"/> takes the least strength that ends
    /// the fringes, and needs neither the energy nor the distance.
    /// </summary>
    public Estimable? PhaseRetrieval { get; init; }

    /// <summary>The beam's energy in keV, for phase retrieval.</summary>
    public double? Energy { get; init; }

    /// <summary>
    /// The distance from the object to the detector in mm, for phase retrieval. A cone beam's SOD and SDD give it.
    /// </summary>
    public double? PropagationDistance { get; init; }

    /// <summary>
    /// The scatter to subtract, as a uniform fraction of I0; or <see cref="Estimable.Auto"/> to estimate it, which loads
    /// libtorch.
    /// </summary>
    public Estimable? Scatter { get; init; }

    /// <summary>
    /// The threshold for metal artifact reduction: the trace of all that exceeds this image value is inpainted. By default that
    /// is done only where there is photon starvation.
    /// </summary>
    public Estimable? Metal { get; init; }

    /// <summary>
    /// The binning factor: this many detector columns and rows are averaged into one. Other options stay unbinned.
    /// </summary>
    public int? Bin { get; init; }

    /// <summary>The model that will be used. Its geometry is assumed for a scan of the same shape that states none.</summary>
    public StoredModel? Model { get; init; }

    /// <summary>The files that the options name.</summary>
    internal string?[] Files =>
        [GeometryPath, AnglesPath, VectorsPath, ShiftsPath, .. FrameFiles.Of(FlatPath), .. FrameFiles.Of(DarkPath)];

    internal bool FindsCenter => Center == Estimable.Auto;

    internal bool Heeds(Flaws flaw) => Ignore?.HasFlag(flaw) != true;

    /// <summary>The first of the options that only intensities can take, if any is given.</summary>
    internal string? IntensityOption =>
        FlatPath is not null ? "ScanOptions.FlatPath"
        : DarkPath is not null ? "ScanOptions.DarkPath"
        : AirCells is not null ? "ScanOptions.AirCells"
        : null;

    /// <summary>The first of the options that place the rays, if any is given. Vectors leave them nothing to say.</summary>
    internal string? RotaryOption => new (object? Value, string Name)[]
    {
        (AnglesPath, "ScanOptions.AnglesPath"), (ArcDegrees, "ScanOptions.ArcDegrees"), (IncludeEnd, "ScanOptions.IncludeEnd"),
        (StartAngleDegrees, "ScanOptions.StartAngleDegrees"), (Reverse, "ScanOptions.Reverse"), (Spacing, "ScanOptions.Spacing"),
        (RowSpacing, "ScanOptions.RowSpacing"), (Center, "ScanOptions.Center"), (CenterRow, "ScanOptions.CenterRow"),
        (SourceToAxis, "ScanOptions.SourceToAxis"), (SourceToDetector, "ScanOptions.SourceToDetector"),
        (RollDegrees, "ScanOptions.RollDegrees"), (HelicalPitch, "ScanOptions.HelicalPitch"),
        (LaminographyAngleDegrees, "ScanOptions.LaminographyAngleDegrees"),
    }.FirstOrDefault(option => option.Value is not (null or false)).Name;

    /// <summary>Two options that cannot both be obeyed, if there are any.</summary>
    internal (string, string)? Conflict() => this switch
    {
        { AnglesPath: not null, ArcDegrees: not null } => ("ScanOptions.AnglesPath", "ScanOptions.ArcDegrees"),
        { Kind: DataKind.LineIntegrals or DataKind.Counts, IntensityOption: { } other } => ("ScanOptions.Kind", other),
        { Kind: DataKind.LineIntegrals, Photons: not null } => ("ScanOptions.Kind", "ScanOptions.Photons"),
        { Kind: not (null or DataKind.Counts), Attenuation: not null } => ("ScanOptions.Kind", "ScanOptions.Attenuation"),
        { Attenuation: not null, IntensityOption: { } other } => ("ScanOptions.Attenuation", other),
        { Photons: not null, FlatPath: not null } => ("ScanOptions.Photons", "ScanOptions.FlatPath"),
        { AsVolume: true, SeparateSlices: true } => ("ScanOptions.AsVolume", "ScanOptions.SeparateSlices"),
        { HorizontalAxis: true, Transpose: true } => ("ScanOptions.HorizontalAxis", "ScanOptions.Transpose"),
        { Align: true, ShiftsPath: not null } => ("ScanOptions.Align", "ScanOptions.ShiftsPath"),
        { Beam: BeamKind.Parallel, SourceToAxis: not null } => ("ScanOptions.Beam", "ScanOptions.SourceToAxis"),
        { Beam: BeamKind.Parallel, SourceToDetector: not null } => ("ScanOptions.Beam", "ScanOptions.SourceToDetector"),
        { Beam: BeamKind.Parallel, Detector: DetectorShape.Curved } => ("ScanOptions.Beam", "ScanOptions.Detector"),
        { Beam: BeamKind.Fan, VectorsPath: not null } => ("ScanOptions.Beam", "ScanOptions.VectorsPath"),
        { Beam: BeamKind.Fan, HelicalPitch: not (null or 0) } => ("ScanOptions.Beam", "ScanOptions.HelicalPitch"),
        { Beam: BeamKind.Fan, LaminographyAngleDegrees: not (null or 0) } =>
            ("ScanOptions.Beam", "ScanOptions.LaminographyAngleDegrees"),
        _ => null,
    };
}
