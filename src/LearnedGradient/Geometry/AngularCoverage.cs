namespace LearnedGradient;

/// <summary>
/// How a scan's views cover the directions: half a circle for parallel rays, which repeat after it, and a full one for a fan.
/// </summary>
internal sealed class AngularCoverage
{
    // A gap is a missing wedge, not sparse sampling, if it is this wide and this many times any other gap.
    private const double LeastWedge = 10 * Math.PI / 180;
    public const double WedgeRatio = 2.5;

    // Views nearer than this, in radians, repeat one direction and share its weight.
    private const double Repeat = 1e-5;

    public AngularCoverage(ScanGeometry geometry)
        : this(geometry.Angles, geometry is FanBeam ? Math.Tau : Math.PI)
    {
    }

    public AngularCoverage(Angles degrees, double period)
    {
        double[] angles = [.. degrees.Select(angle => Wrap(double.DegreesToRadians(angle) + Repeat, period))];
        var directions = new List<List<int>>();
        foreach (int view in Enumerable.Range(0, angles.Length).OrderBy(view => angles[view]))
        {
            if (directions.Count == 0 || angles[view] - angles[directions[^1][0]] > Repeat)
                directions.Add([]);
            directions[^1].Add(view);
        }

        int count = Directions = directions.Count;
        double[] gapAfter = [.. directions.Select((views, i) =>
            angles[directions[(i + 1) % count][0]] - angles[views[0]] + (i == count - 1 ? period : 0))];
        double[] sorted = [.. gapAfter.OrderDescending()];
        HasWedge = count > 2 && sorted[0] > LeastWedge && sorted[0] > WedgeRatio * sorted[1];
        int last = HasWedge ? Array.IndexOf(gapAfter, sorted[0]) : count - 1, first = (last + 1) % count;

        Weights = new double[angles.Length];
        Positions = new double[angles.Length];
        for (int step = 0; step < count; step++)
        {
            // Each direction stands for half of the gap on either side; beside a wedge, the inner gap counts twice.
            int i = (first + step) % count;
            (double before, double after) = (gapAfter[(i + count - 1) % count], gapAfter[i]);
            double share = HasWedge && i == first ? after : HasWedge && i == last ? before : (before + after) / 2;
            foreach (int view in directions[i])
            {
                Weights[view] = share / directions[i].Count;
                Positions[view] = Wrap(angles[directions[i][0]] - angles[directions[first][0]], period) + gapAfter[first] / 2;
            }

            Arc += share;
        }
    }

    /// <summary>The number of distinct directions.</summary>
    public int Directions { get; }

    /// <summary>Whether a range of directions was not scanned at all.</summary>
    public bool HasWedge { get; }

    /// <summary>The angle that the views cover, in radians.</summary>
    public double Arc { get; }

    /// <summary>The angle that each view stands for, in radians.</summary>
    public double[] Weights { get; }

    /// <summary>Each view's angle from the start of the arc, in radians.</summary>
    public double[] Positions { get; }

    private static double Wrap(double angle, double period) => angle - period * Math.Floor(angle / period);
}
