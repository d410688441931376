namespace LearnedGradient;

/// <summary>
/// Ray (β, γ) runs along the same line as (β + π - 2γ, -γ), where γ is its angle in the fan and zero for parallel rays.
/// The two agree only if the centre, the angles and the direction of rotation are right.
/// </summary>
internal sealed class ConjugateRays
{
    // More views than this add time but no precision that matters.
    private const int MostProbes = 96;

    private readonly Sinogram sinogram;
    private readonly double spreadPerCell;
    private readonly bool isCurved;

    // One view for each direction in ascending order, and its angle in radians from the first. A full circle ends as it began.
    private readonly int[] views;
    private readonly double[] angles;
    private readonly int[] probes;

    /// <param name="lineIntegrals">The data, perhaps with fewer and wider cells than the detector has.</param>
    /// <param name="geometry">The geometry, whose centre is ignored.</param>
    public ConjugateRays(Sinogram lineIntegrals, ScanGeometry geometry)
    {
        sinogram = lineIntegrals.Smoothed();
        isCurved = geometry is FanBeam { IsCurved: true };
        spreadPerCell = geometry.SpacingAtAxis * geometry.Divergence * geometry.Detector.Count / sinogram.Cells;
        (views, angles) = InOrder(geometry.Angles);

        double widest = 2 * FanAngle(sinogram.Cells / 2.0);
        int[] paired = [.. Enumerable.Range(0, views.Length).DistinctBy(i => views[i]).Where(i =>
            Locate(angles[i] + Math.PI - widest) is not null || Locate(angles[i] + Math.PI + widest) is not null)];
        int count = Math.Min(paired.Length, MostProbes);
        probes = [.. Enumerable.Range(0, count).Select(i => paired[i * paired.Length / count])];
    }

    /// <summary>The number of views whose rays are compared.</summary>
    public int Probes => probes.Length;

    /// <summary>The <see cref="MismatchMeter.Mismatch"/> if cell k mirrors cell <c>twiceCenter - k</c>.</summary>
    public double Mismatch(int twiceCenter)
    {
        var meter = new MismatchMeter();
        for (int cell = Math.Max(0, twiceCenter - sinogram.Cells + 1); cell <= Math.Min(twiceCenter, sinogram.Cells - 1); cell++)
        {
            int mirror = twiceCenter - cell;
            double turn = Math.PI - 2 * FanAngle(cell - twiceCenter / 2.0);
            foreach (int probe in probes)
            {
                if (Locate(angles[probe] + turn) is (int before, double fraction))
                {
                    meter.Add(
                        sinogram[views[probe], cell],
                        double.Lerp(sinogram[views[before], mirror], sinogram[views[before + 1], mirror], fraction));
                }
            }
        }

        return meter.Mismatch;
    }

    /// <summary>γ of the ray so many cells from the central one.</summary>
    private double FanAngle(double cells) => isCurved ? cells * spreadPerCell : Math.Atan(cells * spreadPerCell);

    private static (int[] Views, double[] Angles) InOrder(Angles degrees)
    {
        const int Digits = 3;
        double[] wrapped = [.. degrees.Select(angle => Math.Round(angle - 360 * Math.Floor(angle / 360), Digits) % 360)];
        int[] views = [.. Enumerable.Range(0, wrapped.Length).DistinctBy(view => wrapped[view]).OrderBy(view => wrapped[view])];
        int count = views.Length;
        double Unwrapped(int i) => wrapped[views[i % count]] + 360 * (i / count);

        // The scan starts after its widest gap, and closes the circle unless that gap is a missing wedge.
        double[] gaps = [.. Enumerable.Range(0, count).Select(i => Unwrapped(i + 1) - Unwrapped(i))];
        int first = Array.IndexOf(gaps, gaps.Max()) + 1;
        bool isOpen = count < 3 || gaps.Max() > AngularCoverage.WedgeRatio * gaps.OrderDescending().ElementAt(1);
        int[] order = [.. Enumerable.Range(first, count + (isOpen ? 0 : 1))];
        return (
            [.. order.Select(i => views[i % count])],
            [.. order.Select(i => double.DegreesToRadians(Unwrapped(i) - Unwrapped(first)))]);
    }

    /// <summary>
    /// Where an angle lies between two neighbouring views, if the scan reaches it. It may lie a step beyond either end:
    /// that is where the only partners in a half circle of parallel views are.
    /// </summary>
    private (int Before, double Fraction)? Locate(double angle)
    {
        const double MostSteps = 1.1;
        if (angles.Length < 2)
            return null;

        double middle = angles[^1] / 2;
        angle -= Math.Tau * Math.Round((angle - middle) / Math.Tau);
        int found = Array.BinarySearch(angles, angle);
        int before = Math.Clamp(found >= 0 ? found : ~found - 1, 0, angles.Length - 2);
        double fraction = (angle - angles[before]) / (angles[before + 1] - angles[before]);
        return fraction is >= -MostSteps and <= 1 + MostSteps ? (before, fraction) : null;
    }
}
