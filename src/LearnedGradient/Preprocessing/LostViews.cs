namespace LearnedGradient;

/// <summary>Finds the views that do not show the object. Each true view holds about as much matter as any other.</summary>
internal static class LostViews
{
    private const int LeastViews = 6, LeastCells = 16;

    /// <summary>The views of line integrals, in which NaN stands for no reading, that are blank, blocked or dark.</summary>
    public static int[] Find(Sinogram g)
    {
        if (g.Views < LeastViews || g.Cells < LeastCells)
            return [];

        (double Mass, double Size)[] views = [.. Enumerable.Range(0, g.Views).Select(view => Weigh(g.View(view)))];
        double typical = views.Select(view => view.Size).Where(double.IsFinite).Quantile(0.6);
        bool IsBlank(double size) => !(size >= 0.1 * typical);

        // A fading beam, a fan and an object wider than the detector all spread the masses, and so widen the margin.
        double[] masses = [.. views.Where(view => !IsBlank(view.Size)).Select(view => view.Mass)];
        double usual = masses.Median(), spread = masses.Select(mass => Math.Abs(mass - usual)).Quantile(0.6);
        double margin = Math.Max(0.5 * typical, 10 * spread);
        return [.. Enumerable.Range(0, g.Views)
            .Where(view => IsBlank(views[view].Size) || Math.Abs(views[view].Mass - usual) > margin)];
    }

    /// <summary>The mean, and the mean magnitude; NaN if most of the view is missing.</summary>
    private static (double Mass, double Size) Weigh(Span<float> view)
    {
        (float sum, float size) = (Spans.Sum(view), Spans.SumOfMagnitudes(view));

        // One wild value is an outlier's business, and must not cost the view.
        if (size * 0.2f >= Math.Abs(Spans.MaxMagnitude(view)))
            return (sum / view.Length, size / view.Length);

        double[] known = [.. view.ToArray().Where(float.IsFinite).Select(value => (double)value)];
        double most = 10 * known.Select(Math.Abs).Quantile(0.98);
        return 2 * known.Length < view.Length
            ? (double.NaN, double.NaN)
            : (known.Average(value => Math.Clamp(value, -most, most)), known.Average(value => Math.Min(Math.Abs(value), most)));
    }
}
