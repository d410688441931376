namespace LearnedGradient;

/// <summary>One view of any beam. A place on its detector is counted in rows and columns from <c>Origin</c>.</summary>
/// <param name="Source">The focal spot; or the rays' direction, if they are parallel.</param>
/// <param name="Origin">A point of the detector. The ray to it is the view's central ray.</param>
/// <param name="ColumnStep">The step from one column to the next, at the origin.</param>
/// <param name="RowStep">The step from one row to the next.</param>
internal readonly record struct ViewVectors(Vector3D Source, Vector3D Origin, Vector3D ColumnStep, Vector3D RowStep)
{
    public bool IsParallel { get; init; }

    /// <summary>Whether the rows are arcs about the line through the source along <see cref="RowStep"/>.</summary>
    public bool IsCurved { get; init; }

    /// <summary>The angle of the central ray about z. It runs on past 360 degrees from turn to turn.</summary>
    public double AzimuthDegrees { get; init; }

    public Vector3D CentralRay => RayTo(Origin);

    /// <summary>The angle at which the central ray climbs, in degrees.</summary>
    public double ElevationDegrees => double.RadiansToDegrees(Math.Atan2(CentralRay.Z, CentralRay.Horizontal));

    /// <summary>Of a curved detector: the angle in radians from one column to the next.</summary>
    public double ColumnAngle => ColumnStep.Length / CentralRay.Across(RowStep.Unit).Length;

    /// <summary>Of a curved detector: the rows from the plane of the source to the origin.</summary>
    public double RowsAboveSource => CentralRay.Dot(RowStep) / RowStep.Dot(RowStep);

    /// <summary>
    /// The vectors in which the ray to a place has the coordinates <c>(1, column, row)</c>; or on a curved detector
    /// <c>(cos φ, sin φ, row + RowsAboveSource)</c>, where φ is the column times <see cref="ColumnAngle"/>.
    /// </summary>
    public (Vector3D Ahead, Vector3D Aside, Vector3D Up) Basis
    {
        get
        {
            if (!IsCurved)
                return (CentralRay, ColumnStep, RowStep);

            Vector3D ahead = CentralRay.Across(RowStep.Unit), aside = ahead.Cross(RowStep.Unit);
            return (ahead, Math.Sign(aside.Dot(ColumnStep)) * aside, RowStep);
        }
    }

    public Vector3D RayTo(Vector3D point) => IsParallel ? Source : point - Source;

    /// <summary>The point of the detector at a place.</summary>
    public Vector3D Point(double row, double column)
    {
        if (!IsCurved)
            return Origin + column * ColumnStep + row * RowStep;

        ((double sin, double cos), (Vector3D ahead, Vector3D aside, Vector3D up)) = (Math.SinCos(column * ColumnAngle), Basis);
        return Source + cos * ahead + sin * aside + (row + RowsAboveSource) * up;
    }

    /// <summary>The place on which a point falls, or null if it lies behind the source.</summary>
    public (double Row, double Column)? Locate(Vector3D point)
    {
        (Vector3D ahead, Vector3D aside, Vector3D up) = Basis;
        Vector3D ray = (point - (IsParallel ? Origin : Source)).InBasis(ahead, aside, up);
        return IsParallel ? (ray.Z, ray.Y)
            : ray.X <= 0 ? null
            : IsCurved ? (ray.Z / ray.Horizontal - RowsAboveSource, Math.Atan2(ray.Y, ray.X) / ColumnAngle)
            : (ray.Z / ray.X, ray.Y / ray.X);
    }

    /// <summary>The length along a unit vector by which a point must move for its image to move by one detector pixel.</summary>
    public double PixelLength(Vector3D point, Vector3D direction)
    {
        // A central difference over a step that is small beside a pixel, and far above rounding.
        double step = 1e-3 * Math.Min(ColumnStep.Length, RowStep.Length);
        return (Locate(point + step * direction), Locate(point - step * direction)) is ({ } after, { } before)
            ? 2 * step / double.Hypot(after.Row - before.Row, after.Column - before.Column)
            : double.NaN;
    }

    /// <summary>The same source with another flat detector.</summary>
    public ViewVectors WithPanel(Vector3D origin, Vector3D columnStep, Vector3D rowStep) =>
        this with { Origin = origin, ColumnStep = columnStep, RowStep = rowStep, IsCurved = false };

    /// <summary>The view that stands for several neighbouring ones whose data are averaged.</summary>
    public static ViewVectors Mean(ViewVectors[] views)
    {
        Vector3D Of(Func<ViewVectors, Vector3D> part) => 1.0 / views.Length * views.Select(part).Aggregate((a, b) => a + b);
        return views[0] with
        {
            Source = Of(view => view.Source),
            Origin = Of(view => view.Origin),
            ColumnStep = Of(view => view.ColumnStep),
            RowStep = Of(view => view.RowStep),
            AzimuthDegrees = views.Average(view => view.AzimuthDegrees),
        };
    }
}
