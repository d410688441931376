using System.Numerics;
using System.Runtime.CompilerServices;
using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// Removes stripes from line integrals in place. An object that is round about the axis also looks the same in every view,
/// so that alone does not make a stripe: a faulty cell must break with both sides, and an offset must be as faint as the rest.
/// </summary>
internal static class Stripes
{
    private const int LeastViews = 8, LeastCells = 17;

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
        float[] change = new float[sinogram.Cells], step = new float[sinogram.Cells];
        for (int view = 1; view < sinogram.Views; view++)
        {
            Spans.Subtract(sinogram.View(view), sinogram.View(view - 1), step);
            Spans.Abs(step, step);
            Spans.Add(change, step, change);
        }

        return Enumerable.Range(1, sinogram.Cells - 2).Where(cell =>
            change[cell] < Hardly * Math.Min(
                Spans.Max<float>(change.AsSpan(Math.Max(0, cell - Reach)..cell)),
                Spans.Max<float>(change.AsSpan((cell + 1)..Math.Min(change.Length, cell + 1 + Reach)))));
    }

    /// <summary>Runs of one or two cells that stand out, while the cells on their two sides continue each other.</summary>
    private static IEnumerable<int> ErraticCells(Sinogram sinogram)
    {
        float[] mean = sinogram.MeanView();
        foreach (int width in (int[])[1, 2])
        {
            // Run i lies between cells i + 1 and i + width + 2.
            float[] jumps = new float[sinogram.Cells - width - 3];
            for (int left = 1, right = width + 2; left <= jumps.Length; left++, right++)
            {
                float slope = (mean[left] - mean[left - 1] + mean[right + 1] - mean[right]) / 2;
                jumps[left - 1] = Math.Abs(mean[right] - mean[left] - slope * (right - left));
            }

            bool[][] places = [.. Enumerable.Range(1, width).Select(place => StandOut(sinogram, width, place, jumps))];
            foreach (int run in Enumerable.Range(0, jumps.Length).Where(run => places.All(standsOut => standsOut[run])))
            {
                for (int place = 1; place <= width; place++)
                    yield return run + 1 + place;
            }
        }
    }

    /// <summary>
    /// For each run, whether one of its cells departs from the line between the two beside the run by more than the object
    /// explains. Its detail bends the view on either side as well, and the wall of a centred tube peaks at up to twice the
    /// lasting jump across it.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static bool[] StandOut(Sinogram g, int width, int place, float[] jumps)
    {
        // Noise alone wins a quarter of the votes. The margin of the means guards scans with too few views for a fair vote.
        const float Margin = 1.5f, Quorum = 0.4f;
        int count = Vector<float>.Count, length = Compute.DivideUp(jumps.Length, count) * count;
        float[] line = new float[length + width + 3], least = new float[length];
        float[] votes = new float[length], lead = new float[length];
        Spans.Multiply(jumps, 2, least.AsSpan(0, jumps.Length));
        float fraction = place / (width + 1f);
        for (int view = 0; view < g.Views; view++)
        {
            g.View(view).CopyTo(line);
            for (int run = 0; run < length; run += count)
            {
                Vector<float> left = new(line, run + 1), right = new(line, run + width + 2);
                Vector<float> departure = Vector.Abs(new Vector<float>(line, run + 1 + place) - left - (right - left) * fraction);
                Vector<float> bend =
                    Margin * Vector.Abs(new Vector<float>(line, run + width + 3) - right - left + new Vector<float>(line, run));
                Vector<int> wins = Vector.GreaterThan(departure, Vector.MaxNative(bend, new Vector<float>(least, run)));
                (new Vector<float>(votes, run) - Vector.ConvertToSingle(wins)).CopyTo(votes, run);
                (new Vector<float>(lead, run) + departure - bend).CopyTo(lead, run);
            }
        }

        return [.. jumps.Select((_, run) => votes[run] > Quorum * g.Views && lead[run] > 0)];
    }

    /// <summary>
    /// A cell's wrong gain adds a constant to its line integrals. The two halves of the scan measure it apart, and share the
    /// stripes but not the noise or the object's detail; so their mean deserves Wiener's weight, <c>Σ ab / Σ mean²</c>.
    /// </summary>
    private static void SubtractOffsets(Sinogram sinogram)
    {
        int half = sinogram.Views / 2;
        (double[] early, double[] late) = (Offsets(sinogram, 0, half), Offsets(sinogram, half, sinogram.Views - half));
        double[] mean = [.. early.Zip(late, (a, b) => (a + b) / 2)];

        // The largest are the still edges of a round object, which would pass for stripes that all cells have.
        double most = 5.5 * mean.Select(Math.Abs).Median();
        int[] usual = [.. Enumerable.Range(0, mean.Length).Where(cell => Math.Abs(mean[cell]) <= most)];
        double shared = usual.Sum(cell => early[cell] * late[cell]);
        if (shared <= 0)
            return;

        double weight = shared / usual.Sum(cell => mean[cell] * mean[cell]);
        float[] offsets = [.. mean.Select(offset => (float)(weight * offset))];
        for (int view = 0; view < sinogram.Views; view++)
            Spans.Subtract(sinogram.View(view), offsets, sinogram.View(view));
    }

    private static double[] Offsets(Sinogram sinogram, int firstView, int views)
    {
        // The typical step between neighbours is blind to edges that pass by. Summed, the steps give what stands still.
        float[] steps = ColumnSort.MiddleSteps(
            sinogram.Values.AsSpan(firstView * sinogram.Cells, views * sinogram.Cells), sinogram.Cells);
        double[] still = new double[sinogram.Cells];
        for (int cell = 1; cell < still.Length; cell++)
            still[cell] = still[cell - 1] + steps[cell - 1];

        // The mean takes out the slope, which would hide stripes from a median; the median then takes out the curvature.
        double[] offsets = Detail(Detail(still, Enumerable.Average), Statistics.Median);

        // The median of |x| is 0.67 standard deviations, so this passes four of them. Beyond that lie the edges of the object.
        double most = 6 * offsets.Select(Math.Abs).Median();
        return [.. offsets.Select(offset => Math.Clamp(offset, -most, most))];
    }

    /// <summary>Each value less the level of its surroundings, which narrow towards the ends so as to stay symmetric.</summary>
    private static double[] Detail(double[] values, Func<IEnumerable<double>, double> level) =>
    [
        .. from cell in Enumerable.Range(0, values.Length)
           let reach = Math.Min(Reach, Math.Min(cell, values.Length - 1 - cell))
           select values[cell] - level(values[(cell - reach)..(cell + reach + 1)]),
    ];
}
