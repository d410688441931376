namespace LearnedGradient;

/// <summary>FBP's factor on a ray: its view's angle, the cosine of its angle γ in the fan, and its share of its line.</summary>
internal sealed class RayWeights
{
    private readonly ScanGeometry geometry;
    private readonly AngularCoverage coverage;
    private readonly bool isOffset;

    // Cells from the axis to the detector's first and last edge.
    private readonly double before, after;

    public RayWeights(ScanGeometry geometry)
    {
        this.geometry = geometry;
        (before, after) = (geometry.Detector.Center + 0.5, geometry.Detector.Count - 0.5 - geometry.Detector.Center);
        isOffset = geometry.HasOffsetDetector;
        coverage = isOffset ? new AngularCoverage(geometry.Angles, Math.Tau) : new AngularCoverage(geometry);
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
    public float[] ToArray() => Factors(Math.Cos);

    /// <summary>The same without the cosine.</summary>
    public float[] Shares() => Factors(_ => 1);

    /// <summary>
    /// A cell's share beside the cell at -u. On an offset detector it runs from 0 at the short side's edge, through 1/2 on the
    /// axis, to 1 where that cell no longer exists.
    /// </summary>
    public double ShareAcrossAxis(double cell) => !isOffset ? 0.5
        : before < after ? Rise(Math.Max(0, cell + 0.5), 2 * before)
        : Rise(Math.Max(0, geometry.Detector.Count - 0.5 - cell), 2 * after);

    private float[] Factors(Func<double, double> ofFanAngle)
    {
        int cells = geometry.Detector.Count;
        float[] weights = new float[geometry.Angles.Count * cells];
        double[] gammas = [.. Enumerable.Range(0, cells)
            .Select(cell => Math.Atan(geometry.ReachOfRay(cell) * geometry.Divergence))];
        double[] cosines = [.. gammas.Select(ofFanAngle)];
        double[] shares =
            [.. Enumerable.Range(0, cells).Select(cell => !isOffset && geometry is ParallelBeam ? 1 : ShareAcrossAxis(cell))];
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
}
