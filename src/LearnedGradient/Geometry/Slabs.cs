namespace LearnedGradient;

/// <summary>Which rays meet which slices of a volume, so that a large scan can be worked on in slabs.</summary>
internal static class Slabs
{
    // A detector that is not upright is interpolated, and so mixes in the rays this many pixels around each of its own.
    private const int Interpolated = UprightPanels.Reach + 2;

    /// <summary>Some slices, with only the rows and views that they need. All stay where they are in space.</summary>
    public static (VectorGeometry Geometry, Extent Rows, Extent Views) Slab(this VectorGeometry geometry, Extent slices)
    {
        VolumeGrid grid = geometry.Volume.Part(slices);
        Extent[] seen = [.. Enumerable.Range(0, geometry.ViewCount).Select(view => RowsSeeing(geometry, view, grid))];
        var views = new Extent(0, geometry.ViewCount);
        int[] useful =
            [.. Enumerable.Range(0, seen.Length).Where(view => seen[view].End > 0 && seen[view].First < geometry.DetectorRows)];
        if (geometry.Orbit.IsHelical && useful.Length > 0)
            views = new Extent(useful[0], useful[^1] + 1).Widened(1).Within(geometry.ViewCount);

        Extent rows = seen[views.First..views.End].Aggregate((a, b) => a.Span(b)).Within(geometry.DetectorRows);
        return (geometry.Part(slices, rows, views.Indices), rows, views);
    }

    /// <summary>
    /// The volume grown along z until no ray enters or leaves through its ends, and where the original slices lie in it.
    /// Otherwise a solver heaps all that lies beyond the ends onto the last slices.
    /// </summary>
    public static (VectorGeometry Geometry, Extent Original) Extended(this VectorGeometry geometry)
    {
        var own = new Extent(0, geometry.Volume.Slices);
        Extent grown = geometry.SlicesMet().Span(own);
        return (geometry.Part(grown), own.From(grown));
    }

    /// <summary>The slices, also beyond the volume's ends, that the rays pass while they cross the grid.</summary>
    public static Extent SlicesMet(this VectorGeometry geometry) =>
        geometry.Views.Select(view => SlicesMet(geometry, view, geometry.Detector)).Aggregate((a, b) => a.Span(b));

    /// <summary>
    /// The same for some pixels of one view. Steep rays would need a volume many times as high, so there the object is taken to
    /// end with the whole scan's volume.
    /// </summary>
    public static Extent SlicesMet(this VectorGeometry geometry, ViewVectors view, PixelLattice pixels)
    {
        (VolumeGrid grid, VolumeGrid whole) = (geometry.Volume, geometry.WholeVolume);
        var all = Extent.Of((int)Math.Round(grid.SliceAt(whole.Z(0))), whole.Slices);

        // Interpolation adds half a pixel around the grid. Parallel rays are followed from their detector, both ways.
        Vector3D ahead = view.CentralRay.Across(Vector3D.UnitZ).Unit;
        double reach = grid.Slice.Radius + grid.PixelSize / 2, middle = grid.Middle.Dot(ahead);
        double[] heights =
        [
            .. from point in pixels.Outline(view, UprightPanels.IsUpright(view) ? 0 : Interpolated)
               let ray = view.RayTo(point)
               let start = view.IsParallel ? point : view.Source
               from depth in new[] { middle - reach, middle + reach }
               let way = (depth - start.Dot(ahead)) / ray.Dot(ahead)
               select ray.Dot(ahead) > 0 ? start.Z + (view.IsParallel ? way : Math.Max(0, way)) * ray.Z : double.NaN,
        ];
        if (!heights.All(double.IsFinite))
            return all;

        Extent met = Extent.Around(heights.Select(grid.SliceAt));
        return geometry.Orbit.IsLevel ? met : met.From(all).Within(all.Count).Shifted(all.First);
    }

    /// <summary>The detector row on which the middle of a slice falls in the middle view, or the nearest one.</summary>
    public static int RowSeeing(this VectorGeometry geometry, int slice)
    {
        Vector3D middle = geometry.Volume.Middle with { Z = geometry.Volume.Z(slice) };
        double row = geometry.Views[geometry.ViewCount / 2].Locate(middle)?.Row ?? 0;
        return (int)Math.Clamp(Math.Round(row + geometry.Detector.OriginRow), 0, geometry.DetectorRows - 1);
    }

    /// <summary>The rows of one view that the transform of a grid reaches, and that its FDK reads. They may not exist.</summary>
    private static Extent RowsSeeing(VectorGeometry geometry, int index, VolumeGrid grid)
    {
        (ViewVectors view, Vector3D[] corners) = (geometry.Views[index], grid.Corners());
        List<double?> rows = [.. corners.Select(corner => view.Locate(corner)?.Row)];
        if (view.IsCurved)
            rows.AddRange(corners.Select(corner => (view with { IsCurved = false }).Locate(corner)?.Row));

        // The ramp runs across the axis, and so through many rows of a detector that is rolled, leans or is curved.
        bool isUpright = UprightPanels.IsUpright(view);
        if (!isUpright && geometry.Orbit.OnAxis is not null && AxisView.Of(view, geometry.Detector) is { } seen)
        {
            (double minU, double maxU, double minZ, double maxZ) = seen.Outline;
            double[] heights = [.. corners.Select(corner => seen.Plane.Locate(corner)?.Row ?? 0)];
            rows.AddRange(
                from z in new[] { heights.Min(), heights.Max() }
                from u in new[] { minU, Math.Clamp(0, minU, maxU), maxU }
                select view.Locate(seen.Plane.Point(geometry.Orbit.HasSinograms ? Math.Clamp(z, minZ, maxZ) : z, u))?.Row);
        }

        return rows.Contains(null)
            ? new Extent(0, geometry.DetectorRows)
            : Extent.Around(rows.Select(row => row!.Value + geometry.Detector.OriginRow)).Widened(isUpright ? 0 : Interpolated);
    }
}
