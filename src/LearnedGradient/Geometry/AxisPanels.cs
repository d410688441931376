namespace LearnedGradient;

/// <summary>
/// A scan on the panels that FDK's formula is written for: flat, upright, through the axis and facing the source, with the same
/// columns in every view.
/// </summary>
/// <param name="Panels">The scan on those panels.</param>
/// <param name="Row">
/// The flat fan, or the parallel beam, of the columns that the detector has in the row of its central ray.
/// </param>
/// <param name="Added">The panels' columns before and after those. A detector that leans is wider at one end.</param>
/// <param name="AreReal">Whether they have the scan's own rays, so that nothing need be interpolated.</param>
internal sealed record AxisPanels(VectorGeometry Panels, ScanGeometry Row, (int Before, int After) Added, bool AreReal)
{
    // Places that differ by less than this fraction of a pixel are one.
    private const double Rounding = 1e-3;

    /// <exception cref="ArgumentException">The views do not circle about z.</exception>
    public static AxisPanels For(VectorGeometry geometry)
    {
        IReadOnlyList<AxisView> whole = geometry.Orbit.OnAxis ?? throw NoFormula();
        AxisView[] views = [.. geometry.Views.Select(view => AxisView.Of(view, geometry.Detector) ?? throw NoFormula())];
        (double width, double height) = (views.Average(view => view.ColumnPitch), views.Average(view => view.RowPitch));
        (double left, double right) = (views.Average(view => view.Left), views.Average(view => view.Right));
        int columns = (int)Math.Round((right - left) / width) + 1;
        bool areReal = geometry.Views.All(UprightPanels.IsUpright) && columns == geometry.DetectorColumns && views.All(view =>
            Math.Abs(view.First - left) + Math.Abs(view.Last - left - (columns - 1) * width) < Rounding * width
            && Math.Abs(view.Outline.MaxZ - view.Outline.MinZ - (geometry.DetectorRows - 1) * height) < Rounding * height);

        int Beyond(double length) => areReal ? 0 : (int)Math.Clamp(Math.Round(length / width), 0, columns);
        (int before, int after) =
            (Beyond(left - whole.Min(view => view.Outline.MinU)), Beyond(whole.Max(view => view.Outline.MaxU) - right));

        // Each view's rows run through the centre of a real pixel, whichever part of the detector this is.
        double[] anchors = [.. geometry.Views.Zip(views, (view, seen) => seen.Plane.Locate(
            view.Point(Math.Floor(geometry.Detector.OriginRow) - geometry.Detector.OriginRow, 0))!.Value.Row)];
        Extent[] rows = [.. views.Zip(anchors, (view, anchor) =>
            Extent.Around([(view.Outline.MinZ - anchor) / height + Rounding, (view.Outline.MaxZ - anchor) / height - Rounding]))];
        int count = areReal ? geometry.DetectorRows : rows.Max(own => own.Count);
        ViewVectors[] panels = [.. views.Select((view, index) => view.Plane.WithPanel(
            ((areReal ? view.Outline.MinZ : anchors[index] + rows[index].First * height) + (count - 1) / 2.0 * height)
                * Vector3D.UnitZ,
            width * view.Plane.ColumnStep,
            height * Vector3D.UnitZ))];

        var row = new Detector(columns, width, -left / width);
        var angles = Angles.FromDegrees(geometry.Views.Select(view => view.AzimuthDegrees));
        var point = new ImageGrid(1, 1, 1e-12);
        double distance = 1 / views.Average(view => view.Divergence);
        return new(
            geometry.WithPanels(panels, new(count, before + columns + after, (count - 1) / 2.0, before + row.Center)),
            geometry.IsParallel ? new ParallelBeam(angles, row, point) : new FanBeam(angles, row, distance, distance, point),
            (before, after),
            areReal);
    }

    public static ArgumentException NoFormula() => new(
        "Filtered back-projection needs views that circle about the z axis, as in a circular, helical or laminographic scan, " +
        "and these do not. The learned method and TV take any views.");
}
