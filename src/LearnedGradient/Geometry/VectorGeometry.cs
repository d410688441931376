namespace LearnedGradient;

/// <summary>
/// Where the rays of data <c>[detector row, view, column]</c> pass through a volume, for any orbit. A view is twelve numbers, in
/// the order of ASTRA's <c>cone_vec</c>: the source, the middle of the detector, the step from one column to the next, and the
/// step from one row to the next. For parallel rays the first three are their direction.
/// </summary>
public sealed class VectorGeometry
{
    private readonly ViewVectors[] views;
    private readonly Lazy<Orbit> orbit;

    /// <summary>A scan by itself. Without a volume, it gets one that holds all that it covers.</summary>
    internal VectorGeometry(ViewVectors[] views, PixelLattice detector, VolumeGrid? volume, RotaryScan? rotary = null)
    {
        (this.views, Detector, Rotary) = (views, detector, rotary);
        orbit = new(() => new Orbit(views, detector));
        Volume = WholeVolume = volume ?? Orbit.CoveredVolume();
    }

    /// <summary>A part or a coarser form of a scan, which remembers the whole.</summary>
    private VectorGeometry(VectorGeometry whole, ViewVectors[] views, PixelLattice detector, VolumeGrid volume) =>
        (this.views, orbit, Detector, Volume, WholeVolume) = (views, whole.orbit, detector, volume, whole.WholeVolume);

    /// <summary>The number of views.</summary>
    public int ViewCount => views.Length;

    /// <summary>The number of detector rows.</summary>
    public int DetectorRows => Detector.Rows;

    /// <summary>The number of detector columns.</summary>
    public int DetectorColumns => Detector.Columns;

    /// <summary>Whether the rays of each view are parallel. Otherwise they spread from a source.</summary>
    public bool IsParallel => views[0].IsParallel;

    /// <summary>Whether each detector row is an arc about the source, with its spacing measured along the arc.</summary>
    public bool IsCurved => views[0].IsCurved;

    /// <summary>The voxels of the volume.</summary>
    public VolumeGrid Volume { get; }

    internal IReadOnlyList<ViewVectors> Views => views;

    internal PixelLattice Detector { get; }

    /// <summary>The short description from which it was made, if it has one.</summary>
    internal RotaryScan? Rotary { get; }

    /// <summary>What kind of path the whole scan takes.</summary>
    internal Orbit Orbit => orbit.Value;

    /// <summary>The volume of the whole scan.</summary>
    internal VolumeGrid WholeVolume { get; private init; }

    internal long Voxels => (long)Volume.Slices * Volume.Rows * Volume.Columns;

    internal long Rays => (long)DetectorRows * ViewCount * DetectorColumns;

    /// <summary>A cone beam with any views. The default volume holds all that the scan covers.</summary>
    /// <param name="vectors">Twelve numbers for each view.</param>
    /// <param name="detectorRows">The detector's height in pixels.</param>
    /// <param name="detectorColumns">Its width in pixels.</param>
    /// <param name="volume">The voxels.</param>
    /// <param name="curved">Whether each detector row is an arc about the source.</param>
    /// <exception cref="ArgumentException">
    /// A size is out of range; or a view is not finite, is degenerate, or has its source in the volume.
    /// </exception>
    public static VectorGeometry Cone(
        IEnumerable<IReadOnlyList<double>> vectors, int detectorRows, int detectorColumns, VolumeGrid? volume = null,
        bool curved = false) =>
        VectorInput.Build(vectors, new() { IsCurved = curved }, detectorRows, detectorColumns, volume);

    /// <summary>Parallel rays with any views. The default volume holds all that the scan covers.</summary>
    /// <exception cref="ArgumentException">A size is out of range, or a view is not finite or is degenerate.</exception>
    public static VectorGeometry Parallel(
        IEnumerable<IReadOnlyList<double>> vectors, int detectorRows, int detectorColumns, VolumeGrid? volume = null) =>
        VectorInput.Build(vectors, new() { IsParallel = true }, detectorRows, detectorColumns, volume);

    /// <summary>A circular cone beam, with its volume.</summary>
    public static VectorGeometry Circular(ConeBeam circle) => circle.Rotary.ToVectors(circle.Volume);

    /// <summary>
    /// A helical scan. The circle's source and detector rise by <paramref name="pitch"/> in each turn, and pass z = 0 halfway
    /// through the scan. The default volume has the slices that half a turn sees.
    /// </summary>
    /// <exception cref="ArgumentException">The pitch is not finite.</exception>
    public static VectorGeometry Helical(ConeBeam circle, double pitch, VolumeGrid? volume = null) =>
        VectorInput.Checked((circle.Rotary with { HelicalPitch = pitch }).ToVectors(volume));

    /// <summary>
    /// A laminographic scan. The circle's source and detector are tilted about the origin, so that the central ray makes the
    /// given angle with the plane perpendicular to the axis.
    /// </summary>
    /// <exception cref="ArgumentException">The angle is over 75 degrees, or the source lies in the volume.</exception>
    public static VectorGeometry Laminographic(ConeBeam circle, double degrees, VolumeGrid? volume = null) =>
        VectorInput.Checked((circle.Rotary with { LaminographyDegrees = degrees }).ToVectors(volume));

    /// <summary>The twelve numbers of one view.</summary>
    public double[] Vectors(int view)
    {
        ViewVectors own = views[view];
        (double row, double column) = ((DetectorRows - 1) / 2.0, (DetectorColumns - 1) / 2.0);
        Vector3D middle = Detector.Point(own, row, column);
        Vector3D along = Detector.Point(own, row, column + 0.5) - Detector.Point(own, row, column - 0.5);
        Vector3D[] parts = [own.Source, middle, own.IsCurved ? own.ColumnStep.Length * along.Unit : own.ColumnStep, own.RowStep];
        return [.. parts.SelectMany(part => new[] { part.X + 0, part.Y + 0, part.Z + 0 })];
    }

    /// <summary>The same rays through another volume.</summary>
    internal VectorGeometry WithVolume(VolumeGrid? volume) => new(views, Detector, volume, Rotary);

    /// <summary>A scan of only some of the views.</summary>
    internal VectorGeometry WithViews(IReadOnlyList<int> kept) => kept.SequenceEqual(Enumerable.Range(0, ViewCount))
        ? this
        : new([.. kept.Select(view => views[view])], Detector, Volume,
            Rotary is { HelicalPitch: 0 } ? Rotary.WithViews(kept) : null)
        {
            WholeVolume = WholeVolume,
        };

    /// <summary>A scan on another part of the detector's lattice.</summary>
    internal VectorGeometry WithDetector(PixelLattice detector) => new(views, detector, Volume) { WholeVolume = WholeVolume };

    /// <summary>A scan whose detector pixels are merged in blocks.</summary>
    internal VectorGeometry Binned(int rows, int columns, VolumeGrid volume) =>
        new(Stretched(views, rows, columns), Detector.Binned(rows, columns), volume, Rotary?.Binned(rows, columns));

    /// <summary>A part of this scan: all stays where it is in space.</summary>
    internal VectorGeometry Part(Extent? slices = null, Extent? rows = null, IEnumerable<int>? someViews = null) => new(
        this,
        someViews is null ? views : [.. someViews.Select(view => views[view])],
        rows is { } some ? Detector.Part(some, new(0, DetectorColumns)) : Detector,
        slices is { } wanted ? Volume.Part(wanted) : Volume);

    /// <summary>
    /// A level of a pyramid: wider voxels and detector columns, and groups of views averaged. Views left over are dropped.
    /// </summary>
    internal VectorGeometry Coarser(ImageGrid grid, int columnBin, int viewsInGroup) => new(
        this,
        Stretched(views.Chunk(viewsInGroup).Where(group => group.Length == viewsInGroup).Select(ViewVectors.Mean), 1, columnBin),
        Detector.Binned(1, columnBin),
        Volume.WithSlice(grid));

    /// <summary>The same sources and volume, seen by virtual detectors.</summary>
    internal VectorGeometry WithPanels(ViewVectors[] panels, PixelLattice detector) => new(this, panels, detector, Volume);

    private static ViewVectors[] Stretched(IEnumerable<ViewVectors> views, int rows, int columns) =>
        [.. views.Select(view => view with { ColumnStep = columns * view.ColumnStep, RowStep = rows * view.RowStep })];
}
