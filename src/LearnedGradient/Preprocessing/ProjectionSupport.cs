namespace LearnedGradient;

/// <summary>
/// Where on the detector a sinogram of line integrals shows the object, and with which sign. A run of cells counts as the
/// object's if it stands out from the noise, and also from the errors that are no noise, which go with the object's peak.
/// </summary>
internal sealed class ProjectionSupport
{
    // So many views and runs of cells are looked at. They find anything wider than a fiftieth of the detector.
    private const int MaxViews = 90, RunsInView = 64;

    // Normal noise passes five sigmas in one of 3.5 million runs, and so in one scan of 600.
    private const double Sigmas = 5;

    // Errors in air, as fractions of the peak. Scatter and a flat-field that has aged reach about 2%. At the detector's ends the
    // beam's profile adds as much again, and phase fringes and ringing take edges a little further below zero.
    private const double AirError = 0.02, EndError = 0.04, Undershoot = 0.05;

    // A sign counts if this fraction of the runs has it: a part one run wide, in a third of the views. A negative object has
    // twice that, and no more positive runs than a few outliers give.
    private const double SignFraction = 0.005, StrayFraction = 0.002;

    // So many runs or views are more than an outlier or two, which need not have been repaired.
    private const int SeveralRuns = 3;
    private const double SeveralViews = 0.04;

    // With fewer runs, a run at the end is too large a part of the detector to say that the object goes on beyond it.
    private const int MinRuns = 16;

    // Ends of opposite sign show a tilted flat-field. The lesser is then its error, and the other may be a few times that.
    private const double TiltRatio = 4;

    private readonly ScanGeometry geometry;
    private readonly int[] views;
    private readonly int bin;
    private readonly Sinogram runs, ends;
    private readonly double noise, peak;

    public ProjectionSupport(ReadOnlySpan<float> lineIntegrals, ScanGeometry geometry)
    {
        int cells = geometry.Detector.Count;
        (this.geometry, views) = (geometry, [.. Compute.Spread(MaxViews, geometry.Angles.Count)]);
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
    public bool IsNegative => Fraction(-1) > 2 * SignFraction && Fraction(1) < StrayFraction;

    /// <summary>Whether rays of both signs stand out from the noise.</summary>
    public bool HasBothSigns => Math.Min(Fraction(-1), Fraction(1)) >= SignFraction;

    /// <summary>
    /// The fraction of the views in which the object leaves the detector, where no opposite view makes up for it.
    /// </summary>
    public double TruncatedFraction
    {
        get
        {
            (int Before, int After) spared = new RayWeights(geometry).Padding;
            float[] usual = ends.MeanView();
            double least = Math.Max(Threshold(EndError), usual[0] * usual[1] < 0 ? TiltRatio * usual.Min(Math.Abs) : 0);
            double fraction = Enumerable.Range(0, views.Length).Count(view =>
                (spared.Before == 0 && Math.Abs(ends[view, 0]) > least)
                || (spared.After == 0 && Math.Abs(ends[view, 1]) > least)) / (double)views.Length;
            return fraction >= SeveralViews && runs.Cells >= MinRuns ? fraction : 0;
        }
    }

    /// <summary>
    /// Whether the object's projections stay within those of a grid, give or take the cell that interpolation adds.
    /// </summary>
    public bool IsWithin(ImageGrid grid)
    {
        int outside = 0;
        for (int index = 0; index < views.Length; index++)
        {
            (double first, double last) = geometry.CellsSeeing(grid, views[index]);
            for (int run = 0; run < runs.Cells; run++)
            {
                bool misses = (run + 1) * bin < first - 1 || run * bin > last + 2;
                outside += misses && Math.Abs(runs[index, run]) > Threshold(AirError) ? 1 : 0;
            }
        }

        return outside < SeveralRuns;
    }

    /// <summary>
    /// Correlated noise hides from differences along the detector. At the ends it shows in two ways, each of which an object can
    /// feign: as values of the wrong sign, and as change from view to view.
    /// </summary>
    private double NoiseAtEnds()
    {
        float sign = Spans.Sum(runs.Values) < 0 ? -1 : 1;
        double wrongSign = ends.Values.Where(end => sign * end < 0).Select(end => (double)end).Rms();

        // The median of |a - b| is 0.95 sigma.
        double change = ends.Values.Zip(ends.Values.Skip(2), (end, next) => (double)Math.Abs(next - end)).Median() / 0.95;
        return Math.Min(wrongSign, change);
    }

    private double Threshold(double fractionOfPeak) => Math.Max(Sigmas * noise, fractionOfPeak * peak);

    /// <summary>The fraction of the runs that stand out with a sign.</summary>
    private double Fraction(int sign)
    {
        double least = Threshold(Undershoot);
        return runs.Values.Count(run => sign * run > least) / (double)runs.Values.Length;
    }
}
