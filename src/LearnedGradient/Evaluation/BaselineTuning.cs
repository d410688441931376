namespace LearnedGradient;

/// <summary>
/// Gives the baselines their best settings, as the paper does: on the very data on which they are scored, which favours them.
/// </summary>
internal sealed class BaselineTuning(Trial trial, Action<double, string> report)
{
    // TV is tuned on as many cases, spread over the trial, as have this many pixels in all.
    private const int TvPixels = 1 << 15;
    private const int MostFbpCases = 4;
    private const double TypicalTvRuns = 10;

    // Anisotropic TV sums |a| + |b| in place of sqrt(a² + b²), which is 4 / π times as much on average.
    private static readonly Func<TvOptions, TvOptions>[] Variants =
    [
        tv => Times(tv with { Isotropic = !tv.Isotropic }, tv.Isotropic ? Math.PI / 4 : 4 / Math.PI),
        tv => tv with { NonNegative = !tv.NonNegative },
    ];

    /// <summary>A window's best cut-off, to 0.05.</summary>
    public double FbpCutoff(FbpFilter filter)
    {
        using DisposeScope scope = NewDisposeScope();
        TrialCase[] cases = Sample(MostFbpCases);
        return Enumerable.Range(1, 20).Select(step => step / 20.0)
            .MaxBy(cutoff => Merit(FbpReconstructor.AlgorithmFor(filter, cutoff), cases));
    }

    /// <summary>The best weight; and the best form of TV and constraint, if variants are to be tried.</summary>
    public TvOptions Tv(TvOptions start, bool tryVariants)
    {
        using DisposeScope scope = NewDisposeScope();
        ImageGrid grid = trial.System.Slice.Geometry.Image;
        TrialCase[] cases = Sample(Math.Clamp(TvPixels / (grid.Rows * grid.Columns), 1, 4));
        var tried = new Dictionary<TvOptions, double>();
        double suggested = TvWeight.For(trial.System, cases[0].Data);

        // The safeguards may split the cases into several solves, alike for each weight.
        List<TvIterate> iterates = [];
        try
        {
            TvOptions best = BestWeight(start with { Weight = suggested }, factor: 2);
            foreach (Func<TvOptions, TvOptions> flip in tryVariants ? Variants : [])
            {
                if (Try(flip(best)) > Try(best))
                    best = BestWeight(flip(best), factor: 1.4);
            }

            return best;
        }
        finally
        {
            iterates.ForEach(iterate => iterate.Dispose());
        }

        // Walks uphill by a factor until the peak is bracketed, then tries the vertex of a parabola through the three points.
        TvOptions BestWeight(TvOptions middle, double factor)
        {
            const int MostSteps = 9;
            for (int step = 0; step < MostSteps; step++)
            {
                if (Try(Times(middle, 1 / factor)) > Try(middle))
                    middle = Times(middle, 1 / factor);
                else if (Try(Times(middle, factor)) > Try(middle))
                    middle = Times(middle, factor);
                else
                    break;
            }

            (double below, double at, double above) = (Try(Times(middle, 1 / factor)), Try(middle), Try(Times(middle, factor)));
            double shift = (above - below) / (2 * (2 * at - below - above));
            return Math.Abs(shift) is > 0.1 and < 1
                ? new[] { middle, Times(middle, Math.Pow(factor, shift)) }.MaxBy(Try)!
                : middle;
        }

        double Try(TvOptions options)
        {
            // Rounded, so that a step down and back up meets the same entry.
            TvOptions key = options with { Weight = (float)options.Weight!.Value };
            if (!tried.TryGetValue(key, out double merit))
            {
                report(Math.Min(1, tried.Count / TypicalTvRuns), $"tuning TV, weight {options.Weight:G3}");
                int solves = 0;
                tried[key] = merit = Merit(TvReconstructor.AlgorithmFor(options, () => Iterate(solves++)), cases);
            }

            return merit;
        }

        TvIterate Iterate(int solve)
        {
            if (solve == iterates.Count)
                iterates.Add(new());
            return iterates[solve];
        }
    }

    private static TvOptions Times(TvOptions options, double factor) =>
        options with { Weight = Math.Clamp(options.Weight!.Value * factor, 1e-11, 1e11) };

    private double Merit(Algorithm method, TrialCase[] cases)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor images = new GuardedReconstructor(trial.System, method).Reconstruct(stack(cases.Select(item => item.Data)));
        return cases.Select((item, index) => item.Judge(images[index]).Merit).Average();
    }

    private TrialCase[] Sample(int count) => [.. Compute.Spread(count, trial.Count).Select(trial.Case)];
}
