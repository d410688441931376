namespace LearnedGradient;

/// <summary>The axis of a volume's array along which the kernels run their vectors.</summary>
internal enum VolumeAxis
{
    Slices,
    Rows,
    Columns,
}

/// <summary>
/// Some views of a scan on flat panels whose columns run along one axis of the volume, which is what the kernels take. Any other
/// detector is interpolated from such a virtual panel that covers it: the rays are the same, only sampled elsewhere.
/// </summary>
/// <param name="Axis">The axis.</param>
/// <param name="Views">Which of the scan's views these are.</param>
/// <param name="Panels">Their geometry on the upright panels.</param>
/// <param name="AreReal">Whether the scan's own detector is upright, so that nothing need be interpolated.</param>
internal sealed record UprightPanels(VolumeAxis Axis, int[] Views, VectorGeometry Panels, bool AreReal)
{
    /// <summary>The pixels that a cubic reads beyond a place, on either side.</summary>
    public const int Reach = 2;

    // Joseph's method steps across the axis, and up to this climb a step passes little more than one voxel along it.
    private const double MaxClimbDegrees = 40;

    // Rays that lean more than 80 degrees from a panel's normal would need a panel many times the detector's size.
    private const double MinCosine = 0.17;

    // Detector pixels up to this many voxels wide are fine enough to interpolate between. Wider ones get up to 3 samples.
    private const double MaxVoxelsInPixel = 1.25;

    // Directions that differ by less than this, in radians, are one: rounding in a file of float32 vectors.
    private const double Rounding = 1e-6;

    /// <summary>The scan's views, in up to three groups.</summary>
    /// <exception cref="ArgumentException">A detector spans too wide an angle.</exception>
    public static UprightPanels[] For(VectorGeometry geometry) => geometry.Views.All(IsUpright)
        ? [new(VolumeAxis.Slices, [.. Enumerable.Range(0, geometry.ViewCount)], geometry, AreReal: true)]
        : [.. Enumerable.Range(0, geometry.ViewCount).GroupBy(view => AxisFor(geometry.Views[view]))
            .Select(group => Covering(geometry, group.Key, [.. group]))];

    public static bool IsUpright(ViewVectors view) =>
        !view.IsCurved && AxisFor(view) == VolumeAxis.Slices
        && view.RowStep.Horizontal <= Rounding * view.RowStep.Z
        && Math.Abs(view.ColumnStep.Z) <= Rounding * view.ColumnStep.Length;

    /// <summary>The direction in which the index along an axis rises.</summary>
    public static Vector3D Direction(VolumeAxis axis) =>
        axis switch { VolumeAxis.Slices => Vector3D.UnitZ, VolumeAxis.Rows => new(0, -1, 0), _ => new(1, 0, 0) };

    private static VolumeAxis AxisFor(ViewVectors view) =>
        Math.Abs(view.ElevationDegrees) <= MaxClimbDegrees ? VolumeAxis.Slices
        : Math.Abs(view.CentralRay.Y) < Math.Abs(view.CentralRay.X) ? VolumeAxis.Rows
        : VolumeAxis.Columns;

    private static UprightPanels Covering(VectorGeometry geometry, VolumeAxis axis, int[] views)
    {
        (ViewVectors Panel, Extent Rows, Extent Columns)[] covers = [.. views.Select(view => Cover(geometry, axis, view))];
        (int rows, int columns) = (covers.Max(cover => cover.Rows.Count), covers.Max(cover => cover.Columns.Count));
        var lattice = new PixelLattice(rows, columns, rows / 2, columns / 2);
        ViewVectors[] panels = [.. covers.Select(cover =>
            cover.Panel with { Origin = cover.Panel.Point(cover.Rows.First + rows / 2, cover.Columns.First + columns / 2) })];
        return new(axis, views, geometry.WithPanels(panels, lattice), AreReal: false);
    }

    /// <summary>
    /// A panel, and the part of it that covers one view's detector. Its lattice does not depend on the part of the detector or of
    /// the volume, so slabs give what the whole does.
    /// </summary>
    private static (ViewVectors Panel, Extent Rows, Extent Columns) Cover(VectorGeometry geometry, VolumeAxis axis, int index)
    {
        (ViewVectors view, PixelLattice detector, VolumeGrid volume) =
            (geometry.Views[index], geometry.Detector, geometry.Volume);
        Vector3D up = Direction(axis), own = view.ColumnStep.Cross(view.RowStep).Unit;
        bool sharesPlane = !view.IsCurved && Math.Abs(own.Dot(up)) <= Rounding;
        Vector3D ahead = (sharesPlane ? Math.Sign(own.Dot(view.CentralRay)) * own : view.CentralRay).Across(up).Unit;
        Vector3D across = ahead.Cross(up);

        // Through the centre of a real pixel, so that a detector that is merely flipped is copied exactly.
        Vector3D anchor = view.Point(
            -(detector.OriginRow - Math.Floor(detector.OriginRow)), -(detector.OriginColumn - Math.Floor(detector.OriginColumn)));
        double toObject = -view.Source.Dot(ahead);
        double magnification = view.IsParallel || toObject <= 0 ? 1 : view.CentralRay.Dot(ahead) / toObject;
        ViewVectors panel = view.WithPanel(
            anchor,
            Pitch(across, volume.PixelSize) * across,
            Pitch(up, axis == VolumeAxis.Slices ? volume.SliceSpacing : volume.PixelSize) * up);

        (double Row, double Column)[] outline = [.. detector.Outline(view).Select(point =>
            (sharesPlane || view.RayTo(point).Unit.Dot(ahead) >= MinCosine ? panel.Locate(point) : null)
                ?? throw VectorInput.Fault(
                    index, "its detector spans too wide an angle",
                    "Check its distance from the source, and the size of its pixels."))];
        return (
            panel,
            Extent.Around(outline.Select(place => place.Row)).Widened(Reach),
            Extent.Around(outline.Select(place => place.Column)).Widened(Reach));

        double Pitch(Vector3D direction, double voxel) => view.PixelLength(view.Origin, direction) is var real
            && real > MaxVoxelsInPixel * voxel * magnification ? Math.Max(voxel * magnification, real / 3) : real;
    }
}
