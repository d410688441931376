namespace LearnedGradient;

/// <summary>
/// Marks zingers and hot pixels in line integrals as missing. A thin wire also makes a peak, but one that the views around it
/// show as well; and a thin plate seen edge on makes a peak in one view, but of matter that the next views hold too.
/// </summary>
internal static class Outliers
{
    // A peak is measured against the cells this far to either side, so that it may be up to three cells wide.
    private const int Lag = 2;

    // The least height, in sigmas of the noise and as a share of the largest line integrals.
    private const double LeastSigmas = 6, LeastShare = 0.02;

    // The views on either side that can vouch for a peak, by showing one of this share of its height.
    private const int NeighbourViews = 3;
    private const float Likeness = 1 / 3f;

    /// <summary>Returns the number of values marked. The axis falls near <paramref name="center"/>.</summary>
    public static int Mark(Sinogram g, double center)
    {
        if (g.Views < 2 * NeighbourViews || g.Cells < 8 * Lag)
            return 0;

        (double high, double low) = g.TypicalExtremes();
        float least = (float)Math.Max(LeastSigmas * NoiseSpectrum.InObject(g.Values, g.Cells, 1), LeastShare * (high - low));
        List<(int View, int Cell, float Height)> peaks = Peaks(g, Math.Max(least, float.Epsilon));
        HashSet<int> hot = [.. HotCells(g, peaks, center, Math.Sign(high + low))];

        // No object that attenuates lets through much more than air does, so such a peak needs every witness.
        bool IsImpossible(int view, int cell) => high > -5 * low && g[view, cell] < low - 0.15 * high;

        HashSet<int> marked = [.. hot.SelectMany(cell => Enumerable.Range(0, g.Views).Select(view => view * g.Cells + cell))];
        foreach ((int view, int cell, float height) in peaks.Where(peak => !hot.Contains(peak.Cell)))
        {
            bool isZinger = IsImpossible(view, cell)
                ? Support(g, view, cell, height) < 2 * NeighbourViews - 1
                : Support(g, view, cell, height) < 2 && ExcessMass(g, view, cell) / height > 0.4
                    && !CouldBeEdges(g, view, cell, height);
            for (int near = Math.Max(0, cell - 1); isZinger && near <= Math.Min(g.Cells - 1, cell + 1); near++)
            {
                if ((g[view, near] - g[view, cell]) / height > -0.5)
                    marked.Add(view * g.Cells + near);
            }
        }

        foreach (int index in marked)
            g.Values[index] = float.NaN;
        return marked.Count;
    }

    private static List<(int View, int Cell, float Height)> Peaks(Sinogram g, float least)
    {
        List<(int, int, float)> peaks = [];
        float[] steps = new float[g.Cells - Lag];
        for (int view = 0; view < g.Views; view++)
        {
            Span<float> line = g.View(view);
            Spans.Subtract(line[Lag..], line[..^Lag], steps);
            if (Spans.MaxNumber<float>(steps) < least && Spans.MinNumber<float>(steps) > -least)
                continue;
            for (int cell = 0; cell < line.Length; cell++)
            {
                if (Math.Abs(steps[Math.Min(cell, steps.Length - 1)]) >= least
                    && Height(line, cell) is var height && Math.Abs(height) >= least)
                    peaks.Add((view, cell, height));
            }
        }

        return peaks;
    }

    /// <summary>By how much a cell lies above both sides or below both; zero on an edge or a slope.</summary>
    private static float Height(Span<float> line, int cell)
    {
        // At the detector's ends a steep flank must not pass for a peak, so it is continued.
        int inward = cell < Lag ? Lag : -Lag;
        float one = line[cell] - line[cell + inward];
        float other = cell >= Lag && cell < line.Length - Lag
            ? line[cell] - line[cell - inward]
            : one - 2 * (line[cell + inward] - line[cell + 2 * inward]);
        return one * other > 0 ? float.MinMagnitude(one, other) : 0;
    }

    /// <summary>Cells that peak in most views, and that are stuck or of the opposite sign to the object.</summary>
    private static IEnumerable<int> HotCells(
        Sinogram g, List<(int View, int Cell, float Height)> peaks, double center, int sign) =>
        from cell in peaks.GroupBy(peak => peak.Cell, peak => peak.Height)
        where cell.Count() > 0.7 * g.Views && cell.Key >= Lag && cell.Key < g.Cells - Lag
        let isStuck = g.MeanStep(cell.Key) < 0.05 * Math.Min(g.MeanStep(cell.Key - Lag), g.MeanStep(cell.Key + Lag))
        where isStuck
            || (Math.Sign(cell.Sum()) == -sign && Math.Abs(cell.Key - center) > Lag && IsAlone(g, cell.Key, cell.Average()))
        select cell.Key;

    /// <summary>A gap or a fringe beside a round wall stands still too, but the two sides of it differ.</summary>
    private static bool IsAlone(Sinogram g, int cell, float height)
    {
        (int left, int right) = (Math.Max(0, cell - 2 * Lag), Math.Min(g.Cells - 1, cell + 2 * Lag));
        return Math.Abs(g.MeanOverViews(view => g[view, right] - g[view, left])) < Math.Abs(height)
            && Math.Abs(g.MeanOverViews(view => g[view, right] + g[view, left] - g[view, cell - Lag] - g[view, cell + Lag]))
                < Math.Abs(height) / 3;
    }

    /// <summary>The farthest that a point in the field moves between views, if they span up to a full turn.</summary>
    private static int Reach(Sinogram g, int views) => Lag + (int)(views * Math.PI * g.Cells / g.Views);

    private static int Support(Sinogram g, int view, int cell, float height)
    {
        int first = Math.Clamp(view - NeighbourViews, 0, Math.Max(0, g.Views - 2 * NeighbourViews - 1)), agreeing = 0;
        for (int other = first; other <= Math.Min(first + 2 * NeighbourViews, g.Views - 1); other++)
        {
            int reach = other == view ? -1 : Reach(g, Math.Abs(other - view));
            for (int near = Math.Max(0, cell - reach); near <= Math.Min(g.Cells - 1, cell + reach); near++)
            {
                if (Height(g.View(other), near) / height >= Likeness)
                {
                    agreeing++;
                    break;
                }
            }
        }

        return agreeing;
    }

    /// <summary>
    /// Two edges that cross make a peak in one view, but one no higher than they are in the views on both sides.
    /// </summary>
    private static bool CouldBeEdges(Sinogram g, int view, int cell, float height)
    {
        (int first, int end) = (Math.Max(Lag, cell - Reach(g, 1)), Math.Min(g.Cells, cell + Reach(g, 1) + Lag + 1));
        return new[] { view - 1, view + 1 }.Where(other => other >= 0 && other < g.Views).All(other =>
            Enumerable.Range(first, end - first)
                .Any(near => 1.1 * Math.Abs(g[other, near] - g[other, near - Lag]) > Math.Abs(height)));
    }

    /// <summary>How much more lies around a cell in this view than in the two beside it.</summary>
    private static double ExcessMass(Sinogram g, int view, int cell)
    {
        (int before, int after) = (view > 0 ? view - 1 : view + 1, view < g.Views - 1 ? view + 1 : view - 1);
        int reach = 2 * Reach(g, 1);
        double excess = 0;
        for (int near = Math.Max(0, cell - reach); near <= Math.Min(g.Cells - 1, cell + reach); near++)
        {
            double weight = (1 + double.CosPi((double)(near - cell) / reach)) / 2;
            excess += weight * (g[view, near] - (g[before, near] + g[after, near]) / 2);
        }

        return excess;
    }
}
