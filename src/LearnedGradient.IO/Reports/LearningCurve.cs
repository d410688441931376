namespace LearnedGradient.IO;

/// <summary>The validation score over training time, as an SVG chart.</summary>
internal static class LearningCurve
{
    private const int Left = 64, Right = 616, Top = 44, Bottom = 320;

    public static string Draw(IReadOnlyList<(double Minutes, double Score)> points, string scoreName)
    {
        // An untrained scheme's score would squeeze the rest of the curve into a line.
        double[] scores = [.. points.Skip(points.Count > 3 ? 1 : 0).Select(point => point.Score)];
        double[] xs = Ticks(0, points[^1].Minutes), ys = Ticks(scores.Min(), scores.Max());
        (double, double)[] shown = [.. points
            .Where(point => point.Score >= ys[0] && point.Score <= ys[^1])
            .Select(point => (X(point.Minutes), Y(point.Score)))];
        string title = $"{scoreName}: {points[0].Score:F2} at the start, {scores.Max():F2} at best";
        return $"""
            <svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 372" font-family="sans-serif" font-size="13" fill="#333">
            <rect width="640" height="372" fill="#fff"/>
            <text x="{Left}" y="26" font-size="15">{title}</text>
            {Each(ys, GridLine)}
            {Each(xs, x => $"""<text x="{X(x):F1}" y="{Bottom + 20}" text-anchor="middle">{x:G4}</text>""")}
            <text x="{(Left + Right) / 2}" y="{Bottom + 42}" text-anchor="middle">minutes of training</text>
            <polyline fill="none" stroke="#1c64b4" stroke-width="2" points="{Each(shown, p => $"{p.Item1:F1},{p.Item2:F1} ")}"/>
            {Each(shown, p => $"""<circle cx="{p.Item1:F1}" cy="{p.Item2:F1}" r="3" fill="#1c64b4"/>""")}
            </svg>

            """;

        double X(double minutes) => Left + (Right - Left) * minutes / xs[^1];
        double Y(double score) => Bottom - (Bottom - Top) * (score - ys[0]) / (ys[^1] - ys[0]);
        string GridLine(double y) =>
            $"""<path d="M{Left} {Y(y):F1}H{Right}" stroke="#ddd"/>""" +
            $"""<text x="{Left - 8}" y="{Y(y) + 4:F1}" text-anchor="end">{y:G6}</text>""";
    }

    private static string Each<T>(IEnumerable<T> items, Func<T, string> element) => string.Concat(items.Select(element));

    /// <summary>Round numbers that cover a range in about five steps.</summary>
    private static double[] Ticks(double low, double high)
    {
        double rough = Math.Max(high - low, 0.01) / 6, power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        double step = power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2), first = Math.Floor(low / step);
        return [.. Enumerable.Range(0, Math.Max(1, (int)(Math.Ceiling(high / step) - first)) + 1)
            .Select(tick => (first + tick) * step)];
    }
}
