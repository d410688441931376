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

    // The median of |x| is 0.67 standard deviations, so this many medians pass four of them. Beyond lie the edges of the object.
    private const double Outstanding = 6;

    /// <summary>With the cell on which the axis falls, what is the same on both sides of it is the object's, and stays.</summary>
    public static void Remove(Sinogram sinogram, double? axis = null)
    {
        if (sinogram.Views < LeastViews || sinogram.Cells < LeastCells)
            return;

        // Stuck cells go first, because a band of them makes its sound neighbours look erratic.
        Interpolate(sinogram, [.. StuckCells(sinogram).Except(OpaqueRod(sinogram, axis))]);
        double[] excess = Detail([.. sinogram.MeanView().Select(mean => (double)mean)], Statistics.Median);
        Interpolate(sinogram, [.. ErraticCells(sinogram).Except(Mirrored(excess, axis))]);
        SubtractOffsets(sinogram, axis);
    }

    /// <summary>Whether most cells have an offset of their own that stands far above the noise, and shows in the image.</summary>
    public static bool AreHeavy(Sinogram sinogram)
    {
        // Sound measured scans stay below 0.4% of their range, where the rings hardly show, and below 2.5 times the error.
        const double MinFraction = 0.01, MinErrors = 4;

        // Each edge of a round object disturbs five cells, and on a narrower detector a few walls would leave too few others.
        const int MinCells = 96;
        if (sinogram.Views < 4 * LeastViews || sinogram.Cells < MinCells)
            return false;

        Sinogram some = sinogram.Select([.. Compute.Spread(256, sinogram.Views)]);
        int half = some.Views / 2;
        (double[] early, double[] late) = (Bends(0), Bends(half));
        (double high, double low) = some.TypicalExtremes();

        // A fourth difference has √70 of a cell's offset, and little of an object's curvature. The lower quartile of |x|, which
        // is 0.32 standard deviations, passes over edges, and is nothing if the air has no stripes.
        double Sigma(Func<double, double, double> of) =>
            early.Zip(late, of).Select(Math.Abs).Order().ElementAt(early.Length / 4) / (0.32 * Math.Sqrt(70));
        return Sigma((a, b) => (a + b) / 2) > Math.Max(MinFraction * (high - low), MinErrors * Sigma((a, b) => (a - b) / 2));

        double[] Bends(int first)
        {
            float[] steps = ColumnSort.MiddleSteps(some.Values.AsSpan(first * some.Cells, half * some.Cells), some.Cells);
            return [.. Enumerable.Range(0, some.Cells - 4)
                .Select(cell => (double)steps[cell + 3] - 3 * steps[cell + 2] + 3 * steps[cell + 1] - steps[cell])];
        }
    }

    /// <summary>
    /// The cells whose excess stands out and has its like on the other side of the axis, as a tube's wall has. A wire on the axis
    /// is its own. A thin wall may fall on one cell or be shared by two, so the two need only be within a factor of 2.5.
    /// </summary>
    private static int[] Mirrored(double[] excess, double? axis)
    {
        // A cell shares in a mirror image that lies less than this from it: by a fifth or more.
        const double Nearby = 0.8;
        double least = Outstanding * excess.Select(Math.Abs).Median();
        bool StandsOut(int cell) => cell >= 0 && cell < excess.Length && Math.Abs(excess[cell]) > least;
        return axis is not { } center ? [] : [.. Enumerable.Range(0, excess.Length).Where(cell => StandsOut(cell)
            && Extent.Around([2 * center - cell]).Indices.Where(mirror => Math.Abs(2 * center - cell - mirror) < Nearby)
                .Any(mirror => StandsOut(mirror) && excess[mirror] / excess[cell] is > 0.4 and < 2.5))];
    }

    /// <summary>The cells about the axis that hold the highest values of all: those of rays that starve in every view.</summary>
    private static IEnumerable<int> OpaqueRod(Sinogram sinogram, double? axis)
    {
        float[] mean = sinogram.MeanView();
        float least = 0.9f * mean.Max();
        return Gaps.Runs(mean.Length, cell => mean[cell] > least)
            .Where(run => axis is { } center && DeadPixels.IsAboutAxis(run, center, mean.Length)).SelectMany(run => run.Indices);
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
    private static void SubtractOffsets(Sinogram sinogram, double? axis)
    {
        int half = sinogram.Views / 2;
        (double[] early, double[] late) =
            (Offsets(sinogram, 0, half, axis), Offsets(sinogram, half, sinogram.Views - half, axis));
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

    private static double[] Offsets(Sinogram sinogram, int firstView, int views, double? axis)
    {
        // The typical step between neighbours is blind to edges that pass by. Summed, the steps give what stands still.
        float[] steps = ColumnSort.MiddleSteps(
            sinogram.Values.AsSpan(firstView * sinogram.Cells, views * sinogram.Cells), sinogram.Cells);
        double[] still = new double[sinogram.Cells];
        for (int cell = 1; cell < still.Length; cell++)
            still[cell] = still[cell - 1] + steps[cell - 1];

        // The mean takes out the slope, which would hide stripes from a median; the median then takes out the curvature.
        double[] offsets = Detail(Detail(still, Enumerable.Average), Statistics.Median);

        double most = Outstanding * offsets.Select(Math.Abs).Median();
        foreach (int cell in Mirrored(offsets, axis))
            offsets[cell] = 0;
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
