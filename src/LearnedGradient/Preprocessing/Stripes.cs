namespace LearnedGradient;

/// <summary>
/// Removes stripes from line integrals in place. An object that is round about the axis also looks the same in every view,
/// so that alone does not make a stripe: a faulty cell must break with both sides, and an offset must be as faint as the rest.
/// </summary>
internal static class Stripes
{
    private const int LeastViews = 8, LeastCells = 16;

    // How many cells on either side make up a cell's surroundings.
    private const int Reach = 5;

    public static void Remove(Sinogram sinogram)
    {
        if (sinogram.Views < LeastViews || sinogram.Cells < LeastCells)
            return;

        // Stuck cells go first, because a band of them makes its sound neighbours look erratic.
        Interpolate(sinogram, [.. StuckCells(sinogram)]);
        Interpolate(sinogram, [.. ErraticCells(sinogram)]);
        SubtractOffsets(sinogram);
    }

    private static void Interpolate(Sinogram sinogram, int[] cells)
    {
        foreach (int cell in cells)
        {
            for (int view = 0; view < sinogram.Views; view++)
                sinogram[view, cell] = float.NaN;
        }

        Gaps.Fill(sinogram);
    }

    /// <summary>Cells that hardly change from view to view, although cells on both sides of them do.</summary>
    private static IEnumerable<int> StuckCells(Sinogram sinogram)
    {
        const double Hardly = 0.05;
        double[] change = [.. Enumerable.Range(0, sinogram.Cells).Select(cell =>
            sinogram.MeanOverViews(view => Math.Abs(sinogram[view, cell] - sinogram[Math.Max(view - 1, 0), cell])))];
        return Enumerable.Range(1, sinogram.Cells - 2).Where(cell =>
            change[cell] < Hardly * Math.Min(change.Take(cell).TakeLast(Reach).Max(), change.Skip(cell + 1).Take(Reach).Max()));
    }

    /// <summary>Runs of one or two cells that stand out, while the cells on their two sides continue each other.</summary>
    private static IEnumerable<int> ErraticCells(Sinogram sinogram)
    {
        float[] mean = sinogram.MeanView();
        return from width in Enumerable.Range(1, 2)
               from left in Enumerable.Range(1, sinogram.Cells - width - 3)
               let right = left + width + 1
               let slope = (mean[left] - mean[left - 1] + mean[right + 1] - mean[right]) / 2
               let jump = Math.Abs(mean[right] - mean[left] - slope * (right - left))
               let run = Enumerable.Range(left + 1, width)
               where run.All(cell => StandsOut(sinogram, cell, left, right, jump))
               from cell in run
               select cell;
    }

    /// <summary>
    /// Whether a cell departs from the line between two others by more than the object explains. Its detail bends the view
    /// on either side as well, and the wall of a centred tube peaks at up to twice the lasting jump across it.
    /// </summary>
    private static bool StandsOut(Sinogram g, int cell, int left, int right, float jump)
    {
        // Noise alone wins a quarter of the votes. The margin of the means guards scans with too few views for a fair vote.
        const float Margin = 1.5f, Quorum = 0.4f;
        float votes = 0, departures = 0, bends = 0, fraction = (float)(cell - left) / (right - left);
        for (int view = 0; view < g.Views; view++)
        {
            float departure = Math.Abs(g[view, cell] - float.Lerp(g[view, left], g[view, right], fraction));
            float bend = Math.Abs(g[view, right + 1] - g[view, right] - (g[view, left] - g[view, left - 1]));
            votes += departure > Math.Max(Margin * bend, 2 * jump) ? 1 : 0;
            (departures, bends) = (departures + departure, bends + bend);
        }

        return votes > Quorum * g.Views && departures > Margin * bends;
    }

    /// <summary>
    /// A cell's wrong gain adds a constant to its line integrals. The two halves of the scan measure it apart, and share the
    /// stripes but not the noise or the object's detail; so their mean deserves Wiener's weight, <c>Σ ab / Σ mean²</c>.
    /// </summary>
    private static void SubtractOffsets(Sinogram sinogram)
    {
        int[] views = [.. Enumerable.Range(0, sinogram.Views)];
        int half = views.Length / 2;
        (double[] early, double[] late) = (Offsets(sinogram, views[..half]), Offsets(sinogram, views[half..]));
        double[] mean = [.. early.Zip(late, (a, b) => (a + b) / 2)];
        double shared = early.Zip(late, (a, b) => a * b).Sum();
        if (shared <= 0)
            return;

        double weight = shared / mean.Sum(offset => offset * offset);
        for (int view = 0; view < sinogram.Views; view++)
        {
            for (int cell = 0; cell < sinogram.Cells; cell++)
                sinogram[view, cell] -= (float)(weight * mean[cell]);
        }
    }

    private static double[] Offsets(Sinogram sinogram, int[] views)
    {
        // The typical step between neighbours is blind to edges that pass by. Summed, the steps give what stands still.
        double[] still = new double[sinogram.Cells];
        for (int cell = 1; cell < still.Length; cell++)
        {
            float[] steps = [.. views.Select(view => sinogram[view, cell] - sinogram[view, cell - 1])];
            Array.Sort(steps);
            still[cell] = still[cell - 1] + steps[(steps.Length / 4)..^(steps.Length / 4)].Average();
        }

        // The mean takes out the slope, which would hide stripes from a median; the median then takes out the curvature.
        double[] offsets = Detail(Detail(still, Enumerable.Average), Median);

        // The median of |x| is 0.67 standard deviations, so this passes four of them. Beyond that lie the edges of the object.
        double most = 6 * Median(offsets.Select(Math.Abs));
        return [.. offsets.Select(offset => Math.Clamp(offset, -most, most))];
    }

    /// <summary>Each value less the level of its surroundings, which narrow towards the ends so as to stay symmetric.</summary>
    private static double[] Detail(double[] values, Func<IEnumerable<double>, double> level) =>
    [
        .. from cell in Enumerable.Range(0, values.Length)
           let reach = Math.Min(Reach, Math.Min(cell, values.Length - 1 - cell))
           select values[cell] - level(values[(cell - reach)..(cell + reach + 1)]),
    ];

    private static double Median(IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }
}
