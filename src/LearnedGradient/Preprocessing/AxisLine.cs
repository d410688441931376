namespace LearnedGradient;

/// <summary>
/// Fits the projection of the rotation axis, <c>cell = center + (row - centerRow) tan(roll) rowSpacing / spacing</c>, to the
/// centres found at several rows.
/// </summary>
internal static class AxisLine
{
    /// <summary>Fewer points have no scatter about a line. It takes one more to show that one of them is wrong.</summary>
    public const int MinPoints = 3;

    // The centres of unrelated slices lie on a line to within a tenth of its rise only by rare chance.
    private const double ClearRise = 10;

    // A vaguer roll than this, in degrees, is no answer unless the rise is clear, as it can be over a few rows.
    private const double WorstRoll = 1;

    // In cells. Errors that all bands share do not show in their scatter, and do not average out.
    private const double SharedError = 0.1;

    // As a fraction of the panel's width. A short scan has conjugate rays only at its ends, where the stage may be this far off.
    private const double Wobble = 0.0012;

    public static (CenterEstimate? Center, RollEstimate? Roll) Fit(
        (double Row, CenterEstimate Center)[] found, RotaryScan geometry)
    {
        if (found.Length == 0)
            return (null, null);

        FlatPanel panel = geometry.Panel;
        double aspect = panel.RowSpacing / panel.Spacing;
        double sharedError = double.Hypot(SharedError, new AngularCoverage(geometry.Slice).HasWedge ? Wobble * panel.Count : 0);
        Point[] points =
            [.. found.Select(at => new Point((at.Row - panel.CenterRow) * aspect, at.Center.Cell, at.Center.Precision))];
        Point[] kept = points.Length > MinPoints ? WithoutOutliers(points) : points;
        if (kept.Length >= Math.Clamp(points.Length, MinPoints, MinPoints + 1) && FitLine(kept, sharedError) is var (center, roll)
            && (roll.IsClear || (kept.Length > MinPoints && roll.Precision <= WorstRoll)))
        {
            return (center, roll);
        }

        // Without a roll, the point that says most about the central row is moved there along the stated one.
        Point best = points.MinBy(Doubt);
        return (new CenterEstimate(best.Cell - best.Height * double.TanPi(panel.RollDegrees / 180), Doubt(best)), null);

        static double Doubt(Point point) => point.Precision + Math.Abs(point.Height) * double.TanPi(WorstRoll / 180);
    }

    /// <summary>Those near Theil and Sen's line, whose slope is the median of all pairs' slopes.</summary>
    private static Point[] WithoutOutliers(Point[] points)
    {
        // Three standard deviations, in median absolute deviations.
        const double Deviations = 4.5;
        double slope = Statistics.Median(
            from a in points from b in points where a.Height < b.Height select (b.Cell - a.Cell) / (b.Height - a.Height));
        double center = Statistics.Median(points.Select(point => point.Cell - slope * point.Height));
        double Miss(Point point) => Math.Abs(point.Cell - center - slope * point.Height);
        double usual = Statistics.Median(points.Select(Miss));
        return [.. points.Where(point => Miss(point) <= Math.Max(point.Precision, Deviations * usual))];
    }

    /// <summary>
    /// Weighted least squares. A precision is two standard errors, as the scatter gives them, and the shared error.
    /// </summary>
    private static (CenterEstimate Center, RollEstimate Roll) FitLine(Point[] points, double sharedError)
    {
        double total = points.Sum(point => point.Weight);
        double Mean(Func<Point, double> value) => points.Sum(point => point.Weight * value(point)) / total;
        (double height, double cell) = (Mean(point => point.Height), Mean(point => point.Cell));
        double spread = Math.Sqrt(Mean(point => Math.Pow(point.Height - height, 2)));
        double slope = Mean(point => (point.Height - height) * (point.Cell - cell)) / (spread * spread);
        double scatter = Mean(point => Math.Pow(point.Cell - cell - slope * (point.Height - height), 2));
        double error = double.Hypot(2 * Math.Sqrt(scatter / (points.Length - 2)), sharedError);
        double rise = Math.Abs(slope) * (points.Max(point => point.Height) - points.Min(point => point.Height));
        bool isClear = rise > Math.Max(ClearRise * Math.Sqrt(scatter), points.Select(point => point.Precision).Median());
        return (
            new CenterEstimate(cell - slope * height, error * double.Hypot(1, height / spread)),
            new RollEstimate(double.RadiansToDegrees(Math.Atan(slope)), double.RadiansToDegrees(error / spread), isClear));
    }

    /// <summary>The axis's cell at a height above the central row, all in cells.</summary>
    private readonly record struct Point(double Height, double Cell, double Precision)
    {
        public double Weight => 1 / (Precision * Precision);
    }
}
