using System.Runtime.CompilerServices;

namespace LearnedGradient;

internal static class Statistics
{
    /// <summary>Zero if there are no values.</summary>
    public static double Median(this IEnumerable<double> values)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? 0 : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>The value below which a share of them lies; zero if there are none.</summary>
    public static double Quantile(this IEnumerable<double> values, double share)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? 0 : sorted[Math.Min(sorted.Length - 1, (int)(share * sorted.Length))];
    }

    /// <summary>
    /// The value that sorting would put at a place, by Hoare's selection. The values are left in another order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static float Ranked(Span<float> values, int place)
    {
        for (int low = 0, high = values.Length - 1; low < high;)
        {
            (float pivot, int up, int down) = (values[place], low, high);
            while (up <= down)
            {
                while (values[up] < pivot)
                    up++;
                while (values[down] > pivot)
                    down--;
                if (up <= down)
                    (values[up], values[down], up, down) = (values[down], values[up], up + 1, down - 1);
            }

            (low, high) = (down < place ? up : low, place < up ? down : high);
        }

        return values[place];
    }

    public static double Rms(this IEnumerable<double> values) => Math.Sqrt(values.Select(x => x * x).DefaultIfEmpty().Average());

    /// <summary>The least-squares line through some points.</summary>
    public static (double Intercept, double Slope) Line(this IReadOnlyList<(double X, double Y)> points)
    {
        (double x, double y) = (points.Average(point => point.X), points.Average(point => point.Y));
        double spread = points.Sum(point => (point.X - x) * (point.X - x));
        double slope = spread > 0 ? points.Sum(point => (point.X - x) * (point.Y - y)) / spread : 0;
        return (y - slope * x, slope);
    }
}
