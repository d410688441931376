namespace LearnedGradient;

/// <summary>
/// A view as it appears on the plane through the z axis that faces its source. There, u runs across the axis and z along it.
/// </summary>
/// <param name="Plane">The view with that plane as its detector, in steps of one length unit from the origin.</param>
/// <param name="ColumnPitch">The width of a detector pixel on the plane.</param>
/// <param name="RowPitch">Its height.</param>
/// <param name="First">The u of the first column's centre.</param>
/// <param name="Last">The u of the last column's centre. It is the lower if the detector is mirrored.</param>
/// <param name="Bottom">The z of the detector's lower edge, in the column of the central ray.</param>
/// <param name="Top">The z of its upper edge.</param>
/// <param name="Outline">The rectangle on the plane that holds all the pixels' centres.</param>
internal sealed record AxisView(
    ViewVectors Plane, double ColumnPitch, double RowPitch, double First, double Last, double Bottom, double Top,
    (double MinU, double MaxU, double MinZ, double MaxZ) Outline)
{
    public double Left => Math.Min(First, Last);

    public double Right => Math.Max(First, Last);

    /// <summary>One over the source's distance from the axis; zero for parallel rays.</summary>
    public double Divergence => Plane.IsParallel ? 0 : 1 / Plane.Source.Horizontal;

    /// <summary>
    /// Null if some of the rays run away from the plane, or if the detector's rows run more along z than across it.
    /// </summary>
    public static AxisView? Of(ViewVectors view, PixelLattice detector)
    {
        (double sin, double cos) = double.SinCosPi(view.AzimuthDegrees / 180);
        ViewVectors plane = view.WithPanel(default, new(cos, sin, 0), Vector3D.UnitZ);
        (double Z, double U) On(Vector3D point) => plane.Locate(point) ?? (double.NaN, double.NaN);
        (double Z, double U) At(double row, double column) => On(detector.Point(view, row, column));

        (double Z, double U)[] outline = [.. detector.Outline(view).Select(On)];
        (double Z, double U) center = On(view.Origin), beside = On(view.Point(0, 1));
        if (!outline.All(corner => double.IsFinite(corner.Z + corner.U))
            || !(Math.Abs(beside.U - center.U) > Math.Abs(beside.Z - center.Z)))
        {
            return null;
        }

        Vector3D middle = plane.Point(center.Z, center.U);
        (double low, double high) = (At(-0.5, detector.OriginColumn).Z, At(detector.Rows - 0.5, detector.OriginColumn).Z);
        return new AxisView(
            plane,
            view.PixelLength(middle, plane.ColumnStep),
            view.PixelLength(middle, plane.RowStep),
            At(detector.OriginRow, 0).U,
            At(detector.OriginRow, detector.Columns - 1).U,
            Math.Min(low, high),
            Math.Max(low, high),
            (outline.Min(at => at.U), outline.Max(at => at.U), outline.Min(at => at.Z), outline.Max(at => at.Z)));
    }
}
