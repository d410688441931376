namespace LearnedGradient;

/// <summary>
/// Readings that the detector clipped. Such a ray is at least as bright as it reads, so its line integral is only an upper bound.
/// </summary>
internal static class Saturation
{
    // Readings pile up at their highest value if this fraction has it, and so many times more than any of the next values.
    private const double MinFraction = 0.01, MinPile = 10;

    // Air that is simulated without noise is all alike too. The noise of a real detector is above this fraction of its range,
    // and above twice the 0.29 that rounding to whole numbers gives.
    private const double MinNoise = 5e-4, MinWholeNoise = 0.6;

    /// <summary>The reading at which a row is clipped, or null if it is not.</summary>
    public static float? Level(Sinogram readings)
    {
        // An odd count, so that the samples do not all fall on the same cells. Hot pixels may read more than the level.
        float[] some = [.. Compute.Spread(16381, readings.Values.Length).Select(index => readings.Values[index]).Order()];
        float level = some[^(1 + (int)(MinFraction / 2 * some.Length))];
        int[] counts =
            [.. some.Where(value => value <= level).Reverse().GroupBy(value => value).Take(4).Select(same => same.Count())];
        if (counts.Length < 4 || counts[0] < Math.Max(MinFraction * some.Length, MinPile * counts[1..].Max()))
            return null;

        // Unlike zingers, clipped readings come in runs.
        bool[] isClipped = Clipped(readings, level);
        int inRuns = Gaps.Runs(isClipped.Length, index => isClipped[index]).Where(run => run.Count > 2).Sum(run => run.Count);
        return inRuns > MinFraction / 2 * readings.Values.Length && IsNoisy(readings, level) ? level : null;
    }

    /// <summary>
    /// Which readings are at the level, but for hot pixels: those that always are, between cells that never are.
    /// </summary>
    public static bool[] Clipped(Sinogram readings, float level)
    {
        (bool[] isClipped, int[] times) =
            (Array.ConvertAll(readings.Values, reading => reading == level), new int[readings.Cells]);
        for (int index = 0; index < isClipped.Length; index++)
            times[index % times.Length] += isClipped[index] ? 1 : 0;
        foreach (Extent hot in Gaps.Runs(times.Length, cell => times[cell] == readings.Views)
            .Where(run => run.First > 0 && run.End < times.Length && times[run.First - 1] + times[run.End] == 0))
        {
            for (int view = 0; view < readings.Views; view++)
                isClipped.AsSpan(view * times.Length + hot.First, hot.Count).Clear();
        }

        return isClipped;
    }

    /// <summary>
    /// Continues the object's flanks into the clipped rays, in place, and returns their number. Near a smooth outline the square
    /// of the path falls linearly, and it is followed down to zero but never above the bound.
    /// </summary>
    /// <param name="lineIntegrals">The row, in which clipped rays hold their bounds.</param>
    /// <param name="isClipped">For each value.</param>
    /// <param name="offset">
    /// What all line integrals lack because the flats were clipped too: <c>log(open beam / level)</c>.
    /// </param>
    public static int Complete(Sinogram lineIntegrals, bool[] isClipped, double offset)
    {
        Spans.Add(lineIntegrals.Values, (float)offset, lineIntegrals.Values);
        (int cells, int count) = (lineIntegrals.Cells, 0);
        for (int view = 0; view < lineIntegrals.Views; view++)
        {
            foreach (Extent run in Gaps.Runs(cells, cell => isClipped[view * cells + cell]))
            {
                (Func<int, double> left, Func<int, double> right) = (Flank(view, run.First - 1, -1), Flank(view, run.End, 1));
                for (int cell = run.First; cell < run.End; cell++, count++)
                    lineIntegrals[view, cell] = (float)Math.Min(lineIntegrals[view, cell], Math.Max(left(cell), right(cell)));
            }
        }

        return count;

        // From a line through the squares of the nearest cells: three, or a hundredth of a wide detector against its noise.
        Func<int, double> Flank(int view, int nearest, int away)
        {
            (double X, double Y)[] points =
            [
                .. Enumerable.Range(0, Math.Max(3, cells / 100)).Select(step => nearest + away * step)
                    .TakeWhile(
                        cell => cell >= 0 && cell < cells && !isClipped[view * cells + cell] && lineIntegrals[view, cell] > 0)
                    .Select(cell => ((double)cell, Math.Pow(lineIntegrals[view, cell], 2))),
            ];
            (double intercept, double slope) = points.Length < 2 ? default : points.Line();
            return slope * away > 0 ? cell => Math.Sqrt(Math.Max(0, intercept + slope * cell)) : _ => 0;
        }
    }

    /// <summary>
    /// By the lower quartile of the sixth differences from view to view, which for normal noise is 0.32 √924 sigmas.
    /// </summary>
    private static bool IsNoisy(Sinogram readings, float level)
    {
        int[] weights = [1, -6, 15, -20, 15, -6, 1];
        IEnumerable<double> differences =
            from index in Compute.Spread(4099, Math.Max(0, readings.Views - 6) * readings.Cells)
            let run = weights.Select((_, later) => readings.Values[index + later * readings.Cells]).ToArray()
            where run.All(value => value < level)
            select Math.Abs(run.Zip(weights, (value, weight) => (double)value * weight).Sum());
        double rounding = readings.Values.All(float.IsInteger) ? MinWholeNoise : 0;
        return differences.Quantile(0.25) / (0.32 * Math.Sqrt(924)) > Math.Max(MinNoise * level, rounding);
    }
}
