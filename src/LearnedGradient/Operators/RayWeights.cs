namespace LearnedGradient;

/// <summary>FBP's factor on a ray: its view's angle, the cosine of its angle γ in the fan, and its share of its line.</summary>
internal sealed class RayWeights
{
    // A detector counts as offset if its short side is under this share of its long side. Less is a mere misalignment.
    private const double OffsetRatio = 0.6;

    private readonly ScanGeometry geometry;
    private readonly AngularCoverage coverage;
    private readonly bool isOffset;

    // Cells from the axis to the detector's first and last edge.
    private readonly double before, after;

    public RayWeights(ScanGeometry geometry)
    {
        this.geometry = geometry;
        (before, after) = (geometry.Detector.Center + 0.5, geometry.Detector.Count - 0.5 - geometry.Detector.Center);
        var circle = new AngularCoverage(geometry.Angles, Math.Tau);
        isOffset = circle is { HasWedge: false, Directions: > 2 }
            && Math.Min(before, after) / Math.Max(before, after) is > 0 and < OffsetRatio;
        coverage = isOffset ? circle : new AngularCoverage(geometry);
    }

    /// <summary>Empty cells to add, since the ramp spreads an offset detector's data over the side that it lacks.</summary>
    public (int Before, int After) Padding
    {
        get
        {
            int room = Math.Min(Limits.DetectorCells, Limits.SliceValues / geometry.Angles.Count) - geometry.Detector.Count;
            int cells = isOffset ? Math.Min(room, (int)Math.Ceiling(Math.Abs(after - before))) : 0;
            return before < after ? (cells, 0) : (0, cells);
        }
    }

    /// <summary>The factors as <c>[view, detector]</c>.</summary>
    public float[] ToArray()
    {
        int cells = geometry.Detector.Count;
        float[] weights = new float[geometry.Angles.Count * cells];
        double[] gammas = [.. Enumerable.Range(0, cells)
            .Select(cell => Math.Atan(geometry.Detector.Position(cell) / geometry.Magnification * geometry.Divergence))];
        double[] cosines = [.. gammas.Select(Math.Cos)];
        double[] shares =
            [.. Enumerable.Range(0, cells).Select(cell => isOffset ? OffsetShare(cell) : geometry is ParallelBeam ? 1 : 0.5)];
        bool isShortFan = !isOffset && geometry is not ParallelBeam && coverage.HasWedge;
        for (int view = 0; view < geometry.Angles.Count; view++)
        {
            double angle = coverage.Weights[view];
            for (int cell = 0; cell < cells; cell++)
            {
                double share = isShortFan ? Parker(coverage.Positions[view], gammas[cell], coverage.Arc) : shares[cell];
                weights[view * cells + cell] = (float)(angle * cosines[cell] * share);
            }
        }

        return weights;
    }

    /// <summary>
    /// Ray (β, γ) runs along the same line as (β + π - 2γ, -γ). Where both lie in the arc, smooth weights that sum to one
    /// share it out. Rays without a partner keep their full weight, so this holds for an arc of any length.
    /// </summary>
    private static double Parker(double beta, double gamma, double arc)
    {
        double overscan = arc - Math.PI;
        return Rise(beta, overscan + 2 * gamma) * Rise(arc - beta, overscan - 2 * gamma);
    }

    private static double Rise(double distance, double width) =>
        distance < width ? Math.Pow(double.SinPi(distance / width / 2), 2) : 1;

    /// <summary>From 0 at the short side's edge, through 1/2 on the axis, to 1 where the cell at -u no longer exists.</summary>
    private double OffsetShare(int cell) =>
        before < after ? Rise(cell + 0.5, 2 * before) : Rise(geometry.Detector.Count - 0.5 - cell, 2 * after);
}
