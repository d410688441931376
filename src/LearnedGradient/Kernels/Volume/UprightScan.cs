namespace LearnedGradient.Kernels;

/// <summary>
/// A scan as the kernels know it: the sizes of its arrays and a map for each view. The volume's array has the axis along which
/// the panels' columns run first, as its slices.
/// </summary>
internal sealed record UprightScan(int Slices, int Rows, int Columns, int DetectorRows, int Cells, ViewMap[] Maps)
{
    /// <summary>
    /// For each row of voxels, the columns that will be used of a back-projection. It may leave the others zero.
    /// </summary>
    public Extent[]? Field { get; init; }

    // A panel farther off than this many cells sees nothing, and its products still fit a float.
    private const double Farthest = 1e12;

    /// <summary>For views whose panels are upright along <paramref name="axis"/>, which is swapped with the slices.</summary>
    public static UprightScan Of(VectorGeometry geometry, VolumeAxis axis)
    {
        VolumeGrid grid = geometry.Volume;
        Vector3D size = Swapped(new(grid.Columns, grid.Rows, grid.Slices));
        Vector3D pitch = Swapped(new(grid.PixelSize, grid.PixelSize, grid.SliceSpacing));
        var corner = new Vector3D(grid.Offset.X + grid.Slice.X(0), grid.Offset.Y + grid.Slice.Y(0), grid.Z(0));
        return new((int)size.Z, (int)size.Y, (int)size.X, geometry.DetectorRows, geometry.DetectorColumns, [.. geometry.Views
            .Select(view => view with
            {
                Source = Indices(view.IsParallel ? view.Source : view.Source - corner),
                Origin = Indices(view.Origin - corner),
                ColumnStep = Indices(view.ColumnStep),
                RowStep = Indices(view.RowStep),
            })
            .Select(view => Map(view, geometry.Detector, pitch))]);

        // From a step in space to one in columns, rows and slices.
        Vector3D Indices(Vector3D step) =>
            Swapped(new(step.X / grid.PixelSize, -step.Y / grid.PixelSize, step.Z / grid.SliceSpacing));

        Vector3D Swapped(Vector3D at) =>
            axis switch { VolumeAxis.Slices => at, VolumeAxis.Rows => new(at.X, at.Z, at.Y), _ => new(at.Z, at.Y, at.X) };
    }

    /// <summary>
    /// A voxel p lies at the depth <c>t = n·(p - O) / n·d</c> beyond the panel, in lengths of the central ray d. A source's rays
    /// spread by 1 + t on the way there, and parallel rays do not.
    /// </summary>
    private static ViewMap Map(ViewVectors view, PixelLattice detector, Vector3D pitch)
    {
        (Vector3D ray, Vector3D step) = (view.CentralRay, view.ColumnStep with { Z = 0 });
        var normal = new Vector3D(-step.Y, step.X, 0);
        Vector3D perDepth = 1 / normal.Dot(ray) * normal, sideways = new(-ray.Y, ray.X, 0);
        Vector3D perCell = 1 / sideways.Dot(step) * sideways;
        return new ViewMap(
            Across: Over(0, perCell),
            Depth: Over(1, view.IsParallel ? default : perDepth),
            Level: Over(view.Origin.Z, ray.Z * perDepth),
            Bounded(detector.OriginColumn),
            Bounded(detector.OriginRow),
            SlicesPerRow: (float)view.RowStep.Z,
            (float)pitch.X,
            (float)pitch.Y,
            (float)pitch.Z);

        Affine Over(double atOrigin, Vector3D gradient) =>
            new((float)(atOrigin - gradient.Dot(view.Origin)), (float)gradient.Y, (float)gradient.X);

        static float Bounded(double index) => (float)Math.Clamp(index, -Farthest, Farthest);
    }
}
