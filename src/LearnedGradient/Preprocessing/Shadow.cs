namespace LearnedGradient;

/// <summary>What the shadow in a sinogram of line integrals says of where the object lies, and of its sign.</summary>
internal sealed class Shadow
{
    private const int MostViews = 90, RunsInView = 64;

    private readonly ScanGeometry geometry;
    private readonly int[] views;
    private readonly int bin;
    private readonly Sinogram runs, ends;
    private readonly double noise, peak;

    public Shadow(ReadOnlySpan<float> lineIntegrals, ScanGeometry geometry)
    {
        int cells = geometry.Detector.Count;
        (this.geometry, views) = (geometry, [.. Compute.Spread(MostViews, geometry.Angles.Count)]);
        var some = new Sinogram(new float[views.Length * cells], cells);
        for (int index = 0; index < views.Length; index++)
            lineIntegrals.Slice(views[index] * cells, cells).CopyTo(some.View(index));

        bin = Math.Max(1, cells / RunsInView);
        runs = some.Averaged(bin);
        peak = Math.Abs(Spans.MaxMagnitude(runs.Values));

        // The lesser of the outermost run and the outermost cell: the object may end within the run, and one cell may
        // be at fault.
        ends = Sinogram.Of(views.Length, 2, (view, side) => float.MinMagnitude(
            Spans.Sum(some.View(view).Slice(side * (cells - bin), bin)) / bin, some[view, side * (cells - 1)]));
        noise = Math.Max(NoiseSpectrum.Floor(lineIntegrals, cells, bin) / Math.Sqrt(bin), NoiseAtEnds());
    }

    /// <summary>Whether the object is negative throughout.</summary>
    public bool IsNegative => Share(-1) > 0.01 && Share(1) < 0.002;

    /// <summary>Whether rays of both signs stand out from the noise.</summary>
    public bool HasBothSigns => Math.Min(Share(-1), Share(1)) >= 0.005;

    /// <summary>The share of the views in which the object leaves the detector, where no opposite view makes up for it.</summary>
    public double TruncatedShare
    {
        get
        {
            (int Before, int After) spared = new RayWeights(geometry).Padding;

            // Ends that lie to either side of zero show an open beam that is off, and by how much.
            float[] usual = ends.MeanView();
            double least = Math.Max(Least(0.04), usual[0] * usual[1] < 0 ? 4 * usual.Min(Math.Abs) : 0);
            double share = Enumerable.Range(0, views.Length).Count(view =>
                (spared.Before == 0 && Math.Abs(ends[view, 0]) > least)
                || (spared.After == 0 && Math.Abs(ends[view, 1]) > least)) / (double)views.Length;
            return share >= 0.04 && runs.Cells >= 16 ? share : 0;
        }
    }

    /// <summary>Whether the shadow stays within that of a grid.</summary>
    public bool IsWithin(ImageGrid grid)
    {
        int outside = 0;
        for (int index = 0; index < views.Length; index++)
        {
            (double first, double last) = geometry.ShadowOf(grid, views[index]);
            for (int run = 0; run < runs.Cells; run++)
            {
                bool misses = (run + 1) * bin < first - 1 || run * bin > last + 2;
                outside += misses && Math.Abs(runs[index, run]) > Least(0.02) ? 1 : 0;
            }
        }

        return outside < 3;
    }

    /// <summary>
    /// Noise that many cells share hides from differences along the detector. At the ends it shows in two ways, each of which an
    /// object can feign: as values of the wrong sign, and as change from view to view.
    /// </summary>
    private double NoiseAtEnds()
    {
        float sign = Spans.Sum(runs.Values) < 0 ? -1 : 1;
        double wrongSign = ends.Values.Where(end => sign * end < 0).Select(end => (double)end).Rms();

        // The median of |a - b| is 0.95 sigma.
        double unrest = ends.Values.Zip(ends.Values.Skip(2), (end, next) => (double)Math.Abs(next - end)).Median() / 0.95;
        return Math.Min(wrongSign, unrest);
    }

    /// <summary>What stands out from the noise, and is at least a share of the peak.</summary>
    private double Least(double share) => Math.Max(5 * noise, share * peak);

    /// <summary>The share of the runs that stand out with a sign.</summary>
    private double Share(int sign)
    {
        double least = Least(0.05);
        return runs.Values.Count(run => sign * run > least) / (double)runs.Values.Length;
    }
}
