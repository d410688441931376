namespace LearnedGradient;

/// <summary>
/// A circular cone beam on a flat panel. The source circles in z = 0. At angle t, with <c>L = SOD - x sin t + y cos t</c>, the
/// point (x, y, z) projects to <c>u = SDD (x cos t + y sin t) / L</c> and <c>v = SDD z / L</c>. Its data are
/// <c>[detector row, view, column]</c>. For any other orbit or detector there is <see cref="VectorGeometry"/>.
/// </summary>
public sealed record ConeBeam
{
    /// <summary>
    /// Creates the geometry. The default volume fills the panel, with cubic voxels as wide as a detector pixel at the axis.
    /// </summary>
    /// <exception cref="ArgumentException">The detector is nearer than the axis, or the source is inside the volume.</exception>
    public ConeBeam(Angles angles, FlatPanel detector, double sourceToAxis, double sourceToDetector, VolumeGrid? volume = null)
    {
        Fan = new FanBeam(angles, detector.Row, sourceToAxis, sourceToDetector, volume?.Slice);
        Detector = detector;
        int slices = Math.Max(1, (int)Math.Round(detector.Rows * detector.RowSpacing / detector.Spacing));
        Volume = volume ?? new VolumeGrid(slices, Fan.Image.Rows, Fan.Image.Columns, Fan.Image.PixelSize);
    }

    /// <summary>The angle of each view.</summary>
    public Angles Angles => Fan.Angles;

    /// <summary>The panel that measures each view.</summary>
    public FlatPanel Detector { get; }

    /// <summary>
    /// The source-to-object distance (SOD), from the source to the rotation axis, in the geometry's length unit.
    /// </summary>
    public double SourceToAxis => Fan.SourceToAxis;

    /// <summary>The source-to-detector distance (SDD), in the geometry's length unit.</summary>
    public double SourceToDetector => Fan.SourceToDetector;

    /// <summary>The voxels of the volume.</summary>
    public VolumeGrid Volume { get; }

    /// <summary>The rays in the plane z = 0, as a panel without roll would measure them.</summary>
    internal FanBeam Fan { get; }

    internal RotaryScan Rotary => new(Fan, Detector);

    /// <summary>The same beam with some parts replaced.</summary>
    internal ConeBeam With(Angles? angles = null, FlatPanel? detector = null, VolumeGrid? volume = null) =>
        new(angles ?? Angles, detector ?? Detector, SourceToAxis, SourceToDetector, volume ?? Volume);
}
