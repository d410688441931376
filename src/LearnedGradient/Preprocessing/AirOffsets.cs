namespace LearnedGradient;

/// <summary>What the air at the ends of the detector reads in each view of line integrals, where it should read zero.</summary>
/// <param name="ByView">The offsets, with the noise of their estimate taken out.</param>
/// <param name="Contrast">By how much the object stands out from the air, on average over the views.</param>
/// <param name="IsSignificant">Whether the offsets are neither noise nor negligible.</param>
internal sealed record AirOffsets(double[] ByView, double Contrast, bool IsSignificant)
{
    private const int LeastCells = 16, LeastViews = 6;

    // Shares of the contrast: what is not worth changing the data for, and what a flat field may leave between the two ends.
    private const double Negligible = 0.002, Alike = 0.1;

    /// <summary>Null if neither end of the detector stays in air.</summary>
    public static AirOffsets? Measure(Sinogram g)
    {
        if (g.Cells < LeastCells || g.Views < LeastViews)
            return null;

        float[] mean = g.MeanView();
        End[] ends = [new(g, mean, 0, 1), new(g, mean, g.Cells - 1, -1)];
        End[] air = [.. ends.Where(end => end.IsAir).OrderBy(end => Math.Abs(end.Reading))];
        if (air is not [var first, ..])
            return null;

        // An end that is flat, but farther from zero than the other end, lies behind something.
        if (ends.Any(end => Math.Abs(end.Reading) < Math.Abs(first.Reading) - Alike * first.Contrast))
            return null;

        int[] cells =
            [.. air.Where(end => Math.Abs(end.Reading - first.Reading) < Alike * first.Contrast).SelectMany(end => end.Cells())];
        double[] measured = [.. Enumerable.Range(0, g.Views).Select(view => cells.Average(cell => (double)g[view, cell]))];

        // Two halves of the air share the beam's changes, but not the noise.
        int half = cells.Length / 2;
        double[] gaps = [.. Enumerable.Range(0, g.Views)
            .Select(view => (cells[..half].Average(cell => (double)g[view, cell]) - measured[view]))];
        double noise = gaps.Zip(gaps.Skip(1), (a, b) => a - b).Rms() / Math.Sqrt(2);
        double[] offsets = Denoised(measured, noise);
        bool isSignificant = offsets.Rms() > Negligible * first.Contrast
            && measured.Rms() > noise * Math.Sqrt(1 + 12 / Math.Sqrt(g.Views));
        return new AirOffsets(offsets, first.Contrast, isSignificant);
    }

    /// <summary>A local line through the readings, and Wiener's share of the flicker about it.</summary>
    private static double[] Denoised(double[] readings, double noise)
    {
        int reach = Math.Clamp(readings.Length / 12, 2, 32);
        double[] trend = [.. readings.Select((_, view) =>
        {
            int first = Math.Max(0, view - reach), count = Math.Min(readings.Length, view + reach + 1) - first;
            return Enumerable.Range(first, count)
                .Select(near => ((double)(near - view), readings[near]))
                .ToArray().Line().Intercept;
        })];
        double flicker = readings.Zip(trend, (reading, line) => reading - line).Rms();
        double share = flicker > noise ? 1 - noise * noise / (flicker * flicker) : 0;
        return [.. readings.Zip(trend, (reading, line) => line + share * (reading - line))];
    }

    /// <summary>The outermost cells on one side.</summary>
    private sealed class End
    {
        private readonly Sinogram g;
        private readonly int outermost, inward, width;

        public End(Sinogram g, float[] mean, int outermost, int inward)
        {
            (this.g, this.outermost, this.inward, width) = (g, outermost, inward, Math.Max(4, g.Cells / 32));
            Reading = Enumerable.Range(0, width).Select(depth => (double)mean[Cell(depth)]).Median();
            double peak = mean.MaxBy(value => Math.Abs(value - Reading)) - Reading;
            Contrast = Math.Abs(peak);

            // The shadow of a body is steepest at its rim, so there it climbs faster than on average from the rim to the peak.
            double climb = Enumerable.Range(0, width / 2)
                .Select(depth => (double)mean[Cell(depth + width / 2)] - mean[Cell(depth)])
                .Median();
            IsAir = climb * Math.Sign(peak) / (width / 2) * (g.Cells / 2.0) < 0.2 * Contrast && !ShowsPassingDetail();
        }

        public double Reading { get; }

        public double Contrast { get; }

        public bool IsAir { get; }

        /// <summary>The end, and as many more cells as never depart from it.</summary>
        public IEnumerable<int> Cells()
        {
            double[] own = [.. Enumerable.Range(0, g.Views).Select(view => Mean(view, 0, width))];
            double Departure(int depth) => own.Select((level, view) => Mean(view, depth, width / 2) - level).Rms();
            double most = 1.5 * Math.Sqrt(3) * Math.Max(Departure(0), Departure(width / 2));
            int extent = width;
            while (extent < g.Cells / 4 && Departure(extent + width / 2) <= most)
                extent += width / 2;
            return Enumerable.Range(0, extent).Select(Cell);
        }

        private int Cell(int depth) => outermost + inward * depth;

        private double Mean(int view, int depth, int count)
        {
            int first = Math.Min(Cell(depth), Cell(depth + count - 1));
            return Spans.Sum(g.View(view).Slice(first, count)) / count;
        }

        /// <summary>
        /// Whether the slope across the end changes with the view as an object's does: much, or alike in neighbours.
        /// </summary>
        private bool ShowsPassingDetail()
        {
            double[] slopes = [.. Enumerable.Range(0, g.Views)
                .Select(view => Mean(view, width / 2, width / 2) - Mean(view, 0, width / 2))];
            double usual = slopes.Average(), spread = slopes.Select(slope => slope - usual).Rms();
            double noise = slopes.Zip(slopes.Skip(1), (a, b) => Math.Abs(a - b)).Median() / (0.6745 * Math.Sqrt(2));
            return spread > 0.005 * Contrast && spread > (1.25 + 3 / Math.Sqrt(g.Views)) * noise;
        }
    }
}
