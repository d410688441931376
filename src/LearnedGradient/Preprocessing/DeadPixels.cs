namespace LearnedGradient;

/// <summary>
/// Finds the dead rows, bands and clusters of a detector in one row's line integrals, and fills them along the row and across it.
/// </summary>
internal static class DeadPixels
{
    /// <summary>How many rows away a sound pixel is looked for. The gaps between a panel's tiles are narrower.</summary>
    public const int Reach = 8;

    // Up to this width, the cells beside a defect are as near as the rows around it, and Gaps and Outliers see to it.
    private const int Narrow = 2;

    // So many views are looked at, and a pixel is dead if it reads nothing, or the same, in this fraction of them.
    private const int MaxViews = 32;
    private const double NearlyAll = 0.9;

    // An opaque rod on the axis darkens the cells at its rim: on its two sides together, by more than this line integral.
    private const double RimStep = 0.5;

    // Rows of one object differ by less than this mismatch, where unrelated ones give 1.
    private const double MaxMismatch = 0.3;

    /// <summary>The runs of cells that read nothing, or that are stuck between cells that are not.</summary>
    public static Extent[] Find(Sinogram row)
    {
        int[] views = [.. Compute.Spread(MaxViews, row.Views)];
        (int[] missing, int[] still) = (new int[row.Cells], new int[row.Cells]);
        for (int index = 1; index < views.Length; index++)
        {
            Span<float> now = row.View(views[index]), before = row.View(views[index - 1]);
            for (int cell = 0; cell < now.Length; cell++)
            {
                missing[cell] += float.IsNaN(now[cell]) ? 1 : 0;
                still[cell] += float.IsNaN(now[cell]) || now[cell] == before[cell] ? 1 : 0;
            }
        }

        double least = NearlyAll * Math.Max(1, views.Length - 1);
        bool IsLively(int cell) => cell >= 0 && cell < row.Cells && 2 * still[cell] < views.Length;
        bool IsStuck(Extent run) => run.Count == row.Cells
            || (IsLively(run.First - 1) && IsLively(run.End)
                && !HasDarkRim(run, views, (view, cell) => row[view, cell], row.Cells));
        return [.. Gaps.Runs(row.Cells, cell => still[cell] >= least)
            .SelectMany(run => IsStuck(run)
                ? [run]
                : Gaps.Runs(run.Count, cell => missing[run.First + cell] >= least).Select(part => part.Shifted(run.First)))
            .Where(run => run.Count > Narrow)];
    }

    /// <summary>
    /// Whether the line integrals climb towards a run from both sides, as they do to an object and not to a defect.
    /// </summary>
    public static bool HasDarkRim(Extent run, IEnumerable<int> views, Func<int, int, double> lineIntegral, int cells) =>
        run.First >= 2 && run.End + 2 <= cells && RimStep < views
            .Select(view => lineIntegral(view, run.First - 1) - lineIntegral(view, run.First - 2)
                + lineIntegral(view, run.End) - lineIntegral(view, run.End + 1))
            .Where(double.IsFinite).Median();

    /// <summary>Whether a run lies as the shadow of a rod on the axis does, give or take a quarter of its width.</summary>
    public static bool IsAboutAxis(Extent run, double center, int cells) =>
        run.Count > Narrow && run.First > 0 && run.End < cells && 2 * run.Count < cells
        && Math.Abs((run.First + run.End - 1) / 2.0 - center) <= run.Count / 4.0;

    /// <summary>Whether two rows show much the same, so that what lies between them must too.</summary>
    public static bool AreNeighbours(Sinogram one, Sinogram other)
    {
        var meter = new MismatchMeter();
        foreach (int index in Compute.Spread(4099, one.Values.Length))
        {
            if (float.IsFinite(one.Values[index] + other.Values[index]))
                meter.Add(one.Values[index], other.Values[index]);
        }

        return meter.Mismatch < MaxMismatch;
    }

    /// <summary>Whether nearly all cells change from view to view, as noise makes even those in air.</summary>
    public static bool IsNoisy(Sinogram row) =>
        Compute.Spread(MaxViews, row.Cells).Average(cell => row.MeanStep(cell) != 0 ? 1 : 0) >= NearlyAll;

    /// <summary>
    /// Fills one cell of a run, in every view, from the line along the row and the line across it. A line between points at
    /// distances a and b errs in proportion to <c>a b</c>, so each has the weight <c>1 / (a b)²</c>.
    /// </summary>
    /// <param name="row">The row to mend.</param>
    /// <param name="run">The run that holds the cell.</param>
    /// <param name="cell">The cell.</param>
    /// <param name="before">The nearest earlier row in which the cell is sound, and its distance; or null.</param>
    /// <param name="after">The same among the later rows.</param>
    /// <returns>Whether there was anything to fill it from.</returns>
    public static bool Fill(
        Sinogram row, Extent run, int cell, (Sinogram Row, int Distance)? before, (Sinogram Row, int Distance)? after)
    {
        Source? Beside(int other) => other >= 0 && other < row.Cells ? new(row, other, Math.Abs(other - cell)) : null;
        Source? In((Sinogram Row, int Distance)? other) => other is var (values, distance) ? new(values, cell, distance) : null;
        (Source From, float Share, double Trust)[] taps =
            [.. Line(Beside(run.First - 1), Beside(run.End)), .. Line(In(before), In(after))];
        for (int view = 0; view < row.Views && taps.Length > 0; view++)
        {
            double sum = 0, weights = 0;
            foreach ((Source from, float share, double trust) in taps)
            {
                if (from.Row[view, from.Cell] is var value && float.IsFinite(value))
                    (sum, weights) = (sum + share * trust * value, weights + share * trust);
            }

            row[view, cell] = weights > 0 ? (float)(sum / weights) : float.NaN;
        }

        return taps.Length > 0;
    }

    /// <summary>With one end alone the line goes on level, and is trusted as if its other end lay out of reach.</summary>
    private static (Source, float, double)[] Line(Source? one, Source? other) => (one, other) switch
    {
        ({ Distance: var a }, { Distance: var b }) =>
            [(one, (float)b / (a + b), Math.Pow(a * b, -2)), (other, (float)a / (a + b), Math.Pow(a * b, -2))],
        (null, null) => [],
        _ => [((one ?? other)!, 1, Math.Pow((one ?? other)!.Distance * 2 * Reach, -2))],
    };

    private sealed record Source(Sinogram Row, int Cell, int Distance);
}
