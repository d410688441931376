namespace LearnedGradient;

/// <summary>
/// What kind of path a whole scan takes, as its vectors show it, and the scan of one slice that is most like it.
/// </summary>
internal sealed class Orbit
{
    // FBP takes all views to lie alike about the axis. It still gives a fair image within these bounds.
    private const double MaxElevationSpread = 10, MaxDistanceRatio = 1.5;

    // Up to this climb, in degrees, a ray stays near its slice: it rises by a quarter of its way.
    private const double MaxLevelDegrees = 15;

    // A detector that travels less than this fraction of its height only shakes, and every view sees nearly every slice.
    private const double MinTravel = 0.1;

    // The fraction of the detector's height within which a helical view counts as seeing a slice. Its edges carry little weight.
    private const double UsefulHeight = 0.8;

    // The outermost slices are poorly measured anyway, so the volume follows only a detector that is this many off centre.
    private const int MinOffsetSlices = 2;

    private readonly ViewVectors[] views;
    private readonly PixelLattice detector;

    public Orbit(ViewVectors[] views, PixelLattice detector)
    {
        (this.views, this.detector) = (views, detector);
        AxisView[] onAxis = [.. views.Select(view => AxisView.Of(view, detector)).OfType<AxisView>()];
        if (onAxis.Length < views.Length || !AreAlike(onAxis))
            return;

        double height = onAxis.Average(view => view.Top - view.Bottom);
        double travel = onAxis.Max(view => view.Top + view.Bottom) / 2 - onAxis.Min(view => view.Top + view.Bottom) / 2;
        IsHelical = travel > MinTravel * height && TurnsOneWay();
        if (!IsHelical && travel > height / 2)
            return;

        OnAxis = onAxis;
        IsLevel = Math.Abs(views.Average(view => view.ElevationDegrees)) <= MaxLevelDegrees;
    }

    /// <summary>
    /// Each view on its plane through the axis; or null if the views do not circle about z, and FBP does not apply.
    /// </summary>
    public IReadOnlyList<AxisView>? OnAxis { get; }

    /// <summary>Whether they circle about z and travel along it, so that each slice has views of its own.</summary>
    public bool IsHelical { get; }

    /// <summary>Whether they circle about z with rays that lie nearly across it, as in all but laminography.</summary>
    public bool IsLevel { get; }

    /// <summary>Whether each detector row sees the same part of the object in every view, as a sinogram does.</summary>
    public bool HasSinograms => IsLevel && !IsHelical;

    /// <summary>Each view's angle about z.</summary>
    public Angles Angles => field ??= Angles.FromDegrees(views.Select(view => view.AzimuthDegrees));

    /// <summary>The distance between detector rows, as seen at the object.</summary>
    public double RowPitch => OnAxis?.Average(view => view.RowPitch) ?? views.Average(view => AtObject(view, view.RowStep));

    /// <summary>The views that see the middle of the scan: all, unless it is helical.</summary>
    public Extent ViewsOfSlice
    {
        get
        {
            if (!IsHelical)
                return new(0, views.Length);

            double z = (OnAxis![views.Length / 2].Bottom + OnAxis[views.Length / 2].Top) / 2;
            return Extent.Around(
                from view in OnAxis.Index()
                where Math.Abs(2 * z - view.Item.Bottom - view.Item.Top) <= UsefulHeight * (view.Item.Top - view.Item.Bottom)
                select (double)view.Index);
        }
    }

    /// <summary>
    /// The fan or parallel scan of a slice with the same views and columns. For views that do not circle about z, it has only
    /// their number and their resolution.
    /// </summary>
    public ScanGeometry SliceScan(ImageGrid grid)
    {
        if (OnAxis is null)
        {
            double pitch = views.Average(view => AtObject(view, view.ColumnStep));
            return new ParallelBeam(Angles.Even(views.Length, 0, 180.0 / views.Length), new(detector.Columns, pitch), grid);
        }

        double center = views.Zip(OnAxis, (view, seen) => view.Locate(new(0, 0, (seen.Bottom + seen.Top) / 2))?.Column ?? 0)
            .Average() + detector.OriginColumn;
        double spacing = views.Average(view => AtObject(view, view.ColumnStep));
        double distance = views.Average(view => view.IsParallel ? 0 : Depth(view));
        Angles angles = OnAxis[0].First > OnAxis[0].Last ? Angles.Negated() : Angles;
        return distance > grid.Radius
            ? new FanBeam(angles, new(detector.Columns, spacing, center), distance, distance, grid)
            {
                IsCurved = views[0].IsCurved,
            }
            : new ParallelBeam(angles, new(detector.Columns, spacing, center), grid);
    }

    /// <summary>Cubes as wide as a detector pixel appears at the object, over all that the scan covers.</summary>
    public VolumeGrid CoveredVolume()
    {
        ImageGrid grid = SliceScan(new ImageGrid(1, 1, 1e-12)).CoveredGrid();
        return CoveredVolume(grid);
    }

    /// <summary>Cubes on the given pixels, over the part of the axis that half a turn of views sees.</summary>
    public VolumeGrid CoveredVolume(ImageGrid grid)
    {
        (double bottom, double top) = (-grid.InscribedRadius, grid.InscribedRadius);
        if (OnAxis is not null)
        {
            int needed = IsHelical ? Angles.Count(angle => Math.Abs(angle - Angles[0]) < 180) : Compute.DivideUp(views.Length, 2);
            bottom = OnAxis.Select(view => view.Bottom).Order().ElementAt(needed - 1);
            top = OnAxis.Select(view => view.Top).OrderDescending().ElementAt(needed - 1);
        }

        int slices = (int)Math.Clamp(Math.Round((top - bottom) / grid.PixelSize), 1, int.MaxValue);
        double shift = Math.Round((bottom + top) / 2 / grid.PixelSize);
        return new VolumeGrid(slices, grid.Rows, grid.Columns, grid.PixelSize)
        {
            Offset = (0, 0, Math.Abs(shift) < MinOffsetSlices ? 0 : shift * grid.PixelSize),
        };
    }

    private bool AreAlike(AxisView[] onAxis)
    {
        double elevation = views.Average(view => view.ElevationDegrees);
        return Math.Abs(elevation) <= VolumeLimits.LaminographyDegrees + MaxElevationSpread / 2
            && views.All(view => Math.Abs(view.ElevationDegrees - elevation) <= MaxElevationSpread)
            && onAxis.Max(view => view.Divergence) <= MaxDistanceRatio * onAxis.Min(view => view.Divergence)
            && onAxis.All(view => view.First > view.Last == onAxis[0].First > onAxis[0].Last);
    }

    private bool TurnsOneWay() => Angles[^1] - Angles[0] is not 0 and var span
        && Angles.Zip(Angles.Skip(1)).All(step => (step.Second - step.First) * span >= 0);

    /// <summary>How far the object is from the source, along the detector's normal if that leads to it.</summary>
    private double Depth(ViewVectors view)
    {
        Vector3D source = view.Source, ahead = view.IsCurved ? view.CentralRay.Unit : view.ColumnStep.Cross(view.RowStep).Unit;
        return OnAxis is null ? source.Length
            : IsLevel ? view.IsCurved ? source.Horizontal : Math.Abs((source with { Z = 0 }).Dot(ahead))
            : source.Horizontal / double.CosPi(view.ElevationDegrees / 180);
    }

    /// <summary>The length at the object that a step on the detector stands for.</summary>
    private double AtObject(ViewVectors view, Vector3D step)
    {
        if (view.IsParallel)
            return step.Across(view.Source).Length;

        Vector3D ray = view.CentralRay;
        double toDetector = !IsLevel ? ray.Length
            : view.IsCurved ? ray.Across(view.RowStep.Unit).Length
            : Math.Abs(ray.Dot(view.ColumnStep.Cross(view.RowStep).Unit));
        return step.Length * Depth(view) / toDetector;
    }
}
