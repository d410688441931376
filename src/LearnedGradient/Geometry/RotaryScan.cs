namespace LearnedGradient;

/// <summary>
/// A scan that turns about z, in the few numbers that its users give: a circle, a helix or laminography, with a cone or parallel
/// rays.
/// </summary>
/// <param name="Slice">The beam, the angles and the detector's columns, as one slice would have them.</param>
/// <param name="Panel">The whole detector.</param>
internal sealed record RotaryScan(ScanGeometry Slice, FlatPanel Panel)
{
    /// <summary>How far source and detector rise in one turn. Halfway through the scan they pass z = 0.</summary>
    public double HelicalPitch { get; init => field = Require.Finite(value, "helical pitch"); }

    /// <summary>The angle at which the central ray climbs. The detector leans with it, and stays square to it.</summary>
    public double LaminographyDegrees
    {
        get;
        init => field = Math.Abs(value) <= VolumeLimits.LaminographyDegrees ? value : throw new ArgumentException(
            $"The laminography angle must be within {VolumeLimits.LaminographyDegrees} degrees of zero, but is {value}. " +
            "It is measured from the plane perpendicular to the rotation axis.");
    }

    /// <summary>Whether every source lies in the plane z = 0, and sees the rows of the detector level.</summary>
    public bool IsCircular => HelicalPitch == 0 && LaminographyDegrees == 0;

    /// <summary>The per-view form. Without a volume, it gets one that holds all that the scan covers.</summary>
    public VectorGeometry ToVectors(VolumeGrid? volume) => new(
        [.. (HelicalPitch == 0 ? [.. Slice.Angles] : Angles.Unwrapped(Slice.Angles)).Zip(Heights(), View)],
        new PixelLattice(Panel.Rows, Panel.Count, Panel.CenterRow, Panel.Center),
        volume,
        this);

    public RotaryScan WithViews(IEnumerable<int> views) => this with { Slice = Slice.WithViews(views) };

    public RotaryScan Binned(int rows, int columns) =>
        this with { Slice = Slice.With(detector: Slice.Detector.Binned(columns)), Panel = Panel.Binned(rows, columns) };

    /// <summary>
    /// The released type, if it can describe the scan. Parallel rays get a source so far away that its rays are nowhere more than
    /// a fiftieth of a cell from theirs.
    /// </summary>
    public ConeBeam? ToCone(VolumeGrid volume)
    {
        double reach = Math.Max(volume.Slice.Radius, volume.Slices * volume.SliceSpacing / 2);
        double far = 50 * reach * reach / Panel.Spacing;
        var fan = Slice as FanBeam;
        return IsCircular && fan is not { IsCurved: true }
            ? new ConeBeam(Slice.Angles, Panel, fan?.SourceToAxis ?? far, fan?.SourceToDetector ?? far, volume)
            : null;
    }

    /// <summary>The z at which each view's central ray meets the axis. Each view counts for one step of the arc.</summary>
    public IEnumerable<double> Heights()
    {
        double[] turned = Angles.Unwrapped(Slice.Angles);
        double span = turned[^1] - turned[0], arc = Math.Abs(span) * turned.Length / Math.Max(1, turned.Length - 1);
        return turned.Select(angle => HelicalPitch * ((angle - turned[0]) * Math.Sign(span) - arc / 2) / 360);
    }

    private ViewVectors View(double degrees, double height)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        (double tiltSin, double tiltCos) = double.SinCosPi(LaminographyDegrees / 180);
        (double rollSin, double rollCos) = double.SinCosPi(Panel.RollDegrees / 180);
        Vector3D level = new(-sin, cos, 0), across = new(cos, sin, 0), onAxis = height * Vector3D.UnitZ;
        Vector3D forward = tiltCos * level + tiltSin * Vector3D.UnitZ, up = tiltCos * Vector3D.UnitZ - tiltSin * level;
        var fan = Slice as FanBeam;
        return new ViewVectors(
            fan is null ? forward : onAxis - fan.SourceToAxis * forward,
            fan is null ? onAxis : onAxis + (fan.SourceToDetector - fan.SourceToAxis) * forward,
            Panel.Spacing * (rollCos * across + rollSin * up),
            Panel.RowSpacing * (rollCos * up - rollSin * across))
        {
            IsParallel = fan is null,
            IsCurved = fan is { IsCurved: true },
            AzimuthDegrees = degrees,
        };
    }
}
