namespace LearnedGradient;

/// <summary>What an array's values show of their meaning. Each answer is no unless the data clearly say yes.</summary>
internal static class SinogramAppearance
{
    /// <summary>Whether the columns are the views. Every view sees the whole object, so all have about the same sum.</summary>
    public static bool IsTransposed(Sinogram array)
    {
        const double Uneven = 0.1, Clearly = 5;
        double ofRows = Variation([.. Enumerable.Range(0, array.Views).Select(row => Spans.Sum<float>(array.View(row)))]);
        return ofRows > Uneven && ofRows > Clearly * Variation(array.MeanView()) && array.Transposed().ShowsObject();
    }

    /// <summary>Whether both ends of the detector read about zero, with the object above them.</summary>
    public static bool AreLineIntegrals(Sinogram sinogram)
    {
        float[] mean = sinogram.MeanView();
        return sinogram.ShowsObject() && EndReadings(mean).All(end => Math.Abs(end) < 0.2 * mean.Average());
    }

    /// <summary>Whether both ends of the detector are bright, with the object's shadow between them.</summary>
    public static bool AreIntensities(Sinogram sinogram)
    {
        float[] mean = sinogram.MeanView();
        double dimmerEnd = EndReadings(mean).Min();
        return sinogram.ShowsObject() && dimmerEnd > mean.Average() && sinogram.TypicalExtremes().Low > -0.1 * dimmerEnd &&
            AirCells(sinogram).Length > 0;
    }

    /// <summary>
    /// Whether the detector is brighter at both ends than on the whole, or has air at one of them. That is less than
    /// <see cref="AreIntensities"/> asks: the object may overfill the detector, or cover one end.
    /// </summary>
    public static bool AreBrightOutside(Sinogram sinogram)
    {
        // An end below this fraction of the other may be the zero of line integrals, on an offset detector.
        const double NotZero = 0.02;
        float[] mean = sinogram.MeanView();
        double[] ends = EndReadings(mean);
        return ends.Min() > mean.Average()
            || (ends.Max() > mean.Average() && ends.Min() > NotZero * ends.Max() && AirCells(sinogram).Length > 0);
    }

    /// <summary>
    /// Whether the pages of a stack are projections, and no sinograms. A slice has the same sum in every view. So the sums of a
    /// projection's rows differ, and are alike on other pages although those are not.
    /// </summary>
    /// <param name="page">The middle page.</param>
    /// <param name="pages">Their number.</param>
    /// <param name="read">Gives another. It is called only if the middle one is no sinogram.</param>
    public static bool AreProjections(Sinogram page, int pages, Func<int, Sinogram> read)
    {
        // The means of a fan's views stray by up to this fraction of the contrast.
        const int MinPages = 16;
        const double Uneven = 0.02, Clearly = 3;
        if (pages < MinPages || page.Views < MinPages || !page.ShowsObject() || IsTransposed(page))
            return false;

        // About a line, which takes out a fading beam; and by the median, which passes over lost views.
        double contrast = page.TypicalExtremes() is var (high, low) ? high - low : 0;
        double[] sums = Means(page);
        (double level, double slope) = sums.Select((sum, row) => ((double)row, sum)).ToArray().Line();
        double within = sums.Select((sum, row) => Math.Abs(sum - level - slope * row)).Median();
        return within > Uneven * contrast && new[] { pages / 4, 3 * pages / 4 }.Select(read).All(other =>
        {
            double[] changes = [.. Means(other).Zip(sums, (a, b) => a - b)];
            double fade = changes.Median(), ofSums = changes.Select(change => Math.Abs(change - fade)).Median();
            return Clearly * ofSums < Math.Min(within, other.Values.Zip(page.Values, (a, b) => a - b - fade).Rms());
        });

        static double[] Means(Sinogram rows) =>
            [.. Enumerable.Range(0, rows.Views).Select(row => (double)Spans.Sum<float>(rows.View(row)) / rows.Cells)];
    }

    /// <summary>The ends of the detector that stay about as bright as any cell, if the values are intensities.</summary>
    public static int[] AirCells(Sinogram intensities)
    {
        // The bright level is a high quantile, which a hot cell does not move. A beam often fades a little towards its sides.
        const double Quantile = 0.95, Fading = 0.85, Alike = 0.97;
        float[] mean = intensities.MeanView();
        double bright = mean.Order().ElementAt((int)(Quantile * (mean.Length - 1)));
        double brighterEnd = EndReadings(mean).Max();
        return [.. Ends(mean.Length)
            .Where(end => Reading(mean, end) > Math.Max(Fading * bright, Alike * brighterEnd) && IsSteady(intensities, end))
            .SelectMany(end => end)];
    }

    /// <summary>What the two ends of the detector read, over all views.</summary>
    public static double[] EndReadings(float[] meanView) => [.. Ends(meanView.Length).Select(end => Reading(meanView, end))];

    /// <summary>Air changes with the source and with noise, but by much less than where an object passes.</summary>
    private static bool IsSteady(Sinogram readings, int[] cells)
    {
        // A view in which no cell is bright has lost the beam, and says nothing of the object.
        double[] air = [.. Enumerable.Range(0, readings.Views)
            .Select(view => cells.Select(cell => (double)readings[view, cell]).Median())];
        double dark = 0.5 * air.Median();
        IEnumerable<double> litAir = air.Where((_, view) => Spans.Max<float>(readings.View(view)) >= dark);
        return Variation([.. litAir.Select(value => (float)value)]) < 0.15;
    }

    private static int[][] Ends(int cells)
    {
        int width = Math.Max(1, cells / 32);
        return [[.. Enumerable.Range(0, width)], [.. Enumerable.Range(cells - width, width)]];
    }

    /// <summary>The median, since the outermost cells of a detector are often dead.</summary>
    private static double Reading(float[] mean, int[] end) => end.Select(cell => mean[cell]).Order().ElementAt(end.Length / 2);

    /// <summary>The standard deviation over the mean magnitude.</summary>
    private static double Variation(float[] values)
    {
        double mean = values.Average();
        return Math.Sqrt(values.Average(value => (value - mean) * (value - mean))) / values.Average(Math.Abs);
    }
}
