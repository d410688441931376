namespace LearnedGradient;

/// <summary>
/// The filter that makes back-projection a rough inverse for views in any directions. It is a ramp along the path that the
/// central ray takes from view to view. A plane of frequencies crosses a path of length ℓ on the unit sphere ℓ / π times on
/// average (Crofton's formula), and the ramp is divided by that. It is level where neighbouring views no longer overlap.
/// </summary>
internal sealed class PathFilter : LinearOperator
{
    // Power iterations that find by how much the unevenness of the path lets the inverse overshoot.
    private const int NormIterations = 5;

    private readonly (double PerColumn, double PerRow, double Gain)[] ramps;

    private PathFilter(VectorGeometry geometry)
    {
        Domain = Range = Space.ProjectionsOf(geometry);
        Vector3D[] rays = [.. geometry.Views.Select(view => view.CentralRay.Unit)];
        Vector3D[] steps = [.. rays.Select((_, view) => Step(rays, view))];
        VolumeGrid grid = geometry.Volume;
        double crossings = Math.Max(1, steps.Sum(step => step.Length) / Math.PI);
        double chord = Math.Max(Math.Max(grid.Rows, grid.Columns) * grid.PixelSize, grid.Slices * grid.SliceSpacing);
        ramps = [.. geometry.Views.Zip(steps, (view, step) =>
        {
            // The steps between rays at the object, across the central ray; a cycle per pixel is their dual basis.
            Vector3D ray = view.CentralRay.Unit;
            double scale = view.IsParallel
                ? 1
                : Math.Abs((geometry.WholeVolume.Middle - view.Source).Dot(ray)) / view.CentralRay.Length;
            (Vector3D column, Vector3D row) = (scale * view.ColumnStep.Across(ray), scale * view.RowStep.Across(ray));
            Vector3D along = chord / crossings * step.InBasis(column, row, ray);
            return (along.X, along.Y, column.Cross(row).Length / (grid.PixelSize * grid.PixelSize * grid.SliceSpacing * chord));
        })];
    }

    public override Space Domain { get; }

    public override Space Range { get; }

    /// <summary>The filter and the back-projection, scaled so that they never overshoot.</summary>
    public static LinearOperator RoughInverse(VectorGeometry geometry, Device device)
    {
        var (filter, project) = (new PathFilter(geometry), new VolumeTransform(geometry));
        LinearOperator inverse = filter.Then(project.Adjoint);

        using DisposeScope scope = NewDisposeScope();
        using var generator = new Generator(1);
        Tensor x = randn([.. project.Domain.Shape], generator: generator).to(device);
        for (int iteration = 0; iteration < NormIterations; iteration++)
        {
            using DisposeScope step = NewDisposeScope();
            x.copy_(inverse.Apply(project.Apply(x.div_(x.norm().clamp_min(1e-30)))));
        }

        double norm = Math.Max(1, x.norm().ToSingle());
        foreach (ref (double, double, double Gain) ramp in filter.ramps.AsSpan())
            ramp.Gain /= norm;
        return inverse;
    }

    protected override Tensor Multiply(Tensor x)
    {
        (long rows, long columns) = (x.size(-3), x.size(-1));
        Tensor source = x.detach(), result = empty(x.shape, x.dtype, x.device);

        // Padded, so that the filter does not wrap round. Odd lengths leave no frequency that is its own opposite.
        long[] size = [Padded(rows), Padded(columns)];
        Tensor down = fft.fftfreq(size[0], dtype: x.dtype, device: x.device).view(-1, 1);
        Tensor across = fft.rfftfreq(size[1], dtype: x.dtype, device: x.device);
        Compute.For(ramps.Length, view =>
        {
            using DisposeScope scope = NewDisposeScope();
            (double perColumn, double perRow, double gain) = ramps[view];

            // All views share the lowest frequencies, so each gives its part of them.
            Tensor response = (across * perColumn + down * perRow).abs_().clamp_(1.0 / ramps.Length, 1).mul_(gain);
            Tensor filtered = fft.irfft2(fft.rfft2(source.select(-2, view), size).mul_(response), size);
            result.select(-2, view).copy_(filtered.narrow(-2, 0, rows).narrow(-1, 0, columns));
        });
        return result;
    }

    protected override Tensor MultiplyAdjoint(Tensor y) => Multiply(y);

    /// <summary>The least product of threes and fives that is half as long again.</summary>
    private static long Padded(long length) => (
        from threes in Enumerable.Range(0, 11)
        from fives in Enumerable.Range(0, 8)
        select (long)(Math.Pow(3, threes) * Math.Pow(5, fives))).Where(size => 2 * size >= 3 * length).Min();

    /// <summary>The step to the nearer neighbour, so that a jump from one part of the path to the next does not count.</summary>
    private static Vector3D Step(Vector3D[] rays, int view) => new[] { view - 1, view + 1 }
        .Where(other => other >= 0 && other < rays.Length)
        .Select(other => (rays[other] - rays[view]).Across(rays[view]))
        .DefaultIfEmpty()
        .MinBy(step => step.Length);
}
