namespace LearnedGradient;

/// <summary>
/// FDK's factor on each ray of <see cref="AxisPanels"/>: the angle that its view stands for, its share of its line, and the
/// cosine of its angle to the panel's normal.
/// </summary>
internal sealed class FdkWeights
{
    private readonly VectorGeometry panels;
    private readonly HelicalWeights? helical;
    private readonly float[] circular = [];

    public FdkWeights(AxisPanels facing)
    {
        (panels, ScanGeometry row, (int before, int after)) = (facing.Panels, facing.Row, facing.Added);

        // A slab of a helix has only some of the views, and the detector is offset or not in the scan as a whole.
        var rays = new RayWeights(panels.Orbit.IsHelical ? row.With(panels.Orbit.Angles) : row);
        Padding = (Math.Max(0, rays.Padding.Before - before), Math.Max(0, rays.Padding.After - after));
        if (panels.Orbit.IsHelical)
        {
            helical = new HelicalWeights(panels, rays.ShareAcrossAxis, before);
            return;
        }

        (float[] shares, int own, int all) = (rays.Shares(), row.Detector.Count, panels.DetectorColumns);
        circular = new float[panels.ViewCount * all];
        for (int ray = 0; ray < circular.Length; ray++)
            circular[ray] = shares[ray / all * own + Math.Clamp(ray % all - before, 0, own - 1)];
    }

    /// <summary>Empty columns to add, since the ramp spreads an offset detector's data over the side that it lacks.</summary>
    public (int Before, int After) Padding { get; }

    /// <summary>
    /// From some detector rows to the factors of some views, as <c>[row, view, column]</c>. Any threads may call it.
    /// </summary>
    public Func<Extent, Tensor> For(Extent views, Device device)
    {
        // With the depth as 1, a ray runs along (u / R, 1, climb). Views that agree in this need it only once.
        (PixelLattice pixels, int columns) = (panels.Detector, panels.DetectorColumns);
        (float PerColumn, float Climb, float PerRow)[] slopes = [.. views.Indices.Select(index => Slopes(panels.Views[index]))];
        slopes = slopes.All(view => view == slopes[0]) ? slopes[..1] : slopes;
        Tensor Each(Func<(float PerColumn, float Climb, float PerRow), float> part) =>
            Tensors.From([.. slopes.Select(part)], slopes.Length, 1).to(device);
        Tensor sideways = (arange(columns, ScalarType.Float32, device) - pixels.OriginColumn) * Each(view => view.PerColumn);
        Tensor level = sideways.square() + 1;
        Tensor heights = arange(pixels.Rows, ScalarType.Float32, device).view(-1, 1, 1) - pixels.OriginRow;
        Tensor climbs = (heights * Each(view => view.PerRow) + Each(view => view.Climb)).square();

        Func<Extent, Tensor> shares = helical?.For(views, device) ?? Constant(
            Tensors.From(circular.AsSpan(views.First * columns, views.Count * columns), views.Count, columns).to(device));
        return rows => (climbs.Part(rows) + level).rsqrt_() * shares(rows);

        static Func<Extent, Tensor> Constant(Tensor values) => _ => values;
    }

    private static (float PerColumn, float Climb, float PerRow) Slopes(ViewVectors view)
    {
        double divergence = view.IsParallel ? 0 : 1 / view.Source.Horizontal;
        return (
            (float)(view.ColumnStep.Length * divergence),
            (float)(view.CentralRay.Z / view.CentralRay.Horizontal),
            (float)(view.RowStep.Z * divergence));
    }
}
