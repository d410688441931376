namespace LearnedGradient;

/// <summary>A panel's roll, and how far it may be from the truth, both in degrees.</summary>
internal readonly record struct RollEstimate(double Degrees, double Precision);

/// <summary>Which way a scan turns.</summary>
/// <param name="IsReversed">Whether the stated angles must be negated.</param>
/// <param name="MismatchRatio">The mismatch of conjugate rays this way, over that of the other way: the less, the surer.</param>
internal readonly record struct DirectionEstimate(bool IsReversed, double MismatchRatio);

/// <summary>
/// What a cone scan's line integrals show of its geometry. Each part is null if the data cannot tell. Conjugate rays give the
/// axis's cell in several bands of detector rows, exactly in the central plane and nearly so beside it; the line through those
/// cells is the axis's shadow. That takes half a turn and a little more.
/// </summary>
/// <param name="Direction">The direction of rotation.</param>
/// <param name="Center">The axis's cell at the geometry's central row.</param>
/// <param name="Roll">The roll.</param>
internal sealed record ConeCalibration(DirectionEstimate? Direction, CenterEstimate? Center, RollEstimate? Roll)
{
    private const int MostRounds = 5;
    private const double SettledDegrees = 0.05;

    // The least share of an error in the roll that the bands are taken to show.
    private const double LeastGain = 0.25;

    /// <summary>Examines a scan.</summary>
    /// <param name="readRow">The line integrals of one detector row. One thread calls it, up to five times for a row.</param>
    /// <param name="geometry">The scan as stated. Its centre and roll are only where the search starts.</param>
    public static ConeCalibration Find(Func<int, Sinogram> readRow, ConeBeam geometry)
    {
        var found = new ConeCalibration(null, null, null);
        (double lastRoll, double lastMiss, double gain) = (0, 0, 1);
        for (int round = 0; round < MostRounds; round++)
        {
            FlatPanel panel = found.ApplyTo(geometry).Detector;
            Band[] bands = RowBands.Cut(readRow, panel);
            found = found with { Direction = found.Direction ?? FindDirection(bands, geometry) };
            (CenterEstimate? center, RollEstimate? roll) = FindAxis(bands, found.ApplyTo(geometry));
            if (roll is not (double degrees, double precision))
                return found with { Center = center, Roll = null };

            // Bands that are cut askew show only a share of their error: half, for a ball. The secant method learns that share.
            double miss = degrees - panel.RollDegrees;
            if (round > 0)
                gain = Math.Clamp((lastMiss - miss) / (panel.RollDegrees - lastRoll), LeastGain, 1);
            (lastRoll, lastMiss) = (panel.RollDegrees, miss);
            double step = miss / gain, next = Math.Clamp(lastRoll + step, -ConeLimits.RollDegrees, ConeLimits.RollDegrees);
            found = found with { Center = center, Roll = new RollEstimate(next, double.Hypot(precision / gain, step)) };
            if (Math.Abs(next - lastRoll) < SettledDegrees)
                break;
        }

        return found;
    }

    /// <summary>The geometry with all that was found in place of what it states.</summary>
    public ConeBeam ApplyTo(ConeBeam geometry) => geometry.With(
        Direction is { IsReversed: true } ? Negated(geometry.Angles) : null,
        geometry.Detector.With(center: Center?.Cell, rollDegrees: Roll?.Degrees));

    private static Angles Negated(Angles angles) => Angles.FromDegrees(angles.Select(angle => 0 - angle));

    private static (CenterEstimate? Center, RollEstimate? Roll) FindAxis(Band[] bands, ConeBeam geometry)
    {
        var points = new (double Row, CenterEstimate Center)?[bands.Length];
        Compute.For(bands.Length, band => points[band] = RotationCenter.Find(bands[band].Sinogram, geometry.Fan) is { } center
            ? (bands[band].RowAt(center.Cell), center)
            : null);
        return AxisShadow.Fit([.. points.OfType<(double, CenterEstimate)>()], geometry);
    }

    /// <summary>Compares the two directions in the bands nearest to the central plane that show anything.</summary>
    private static DirectionEstimate? FindDirection(Band[] bands, ConeBeam geometry)
    {
        // In a sparser scan, the error of interpolating between views outweighs the evidence. Finer cells add only noise.
        const int LeastViews = 24, MostCells = 256, Voters = 4;
        const double Clearly = 0.8, Negligible = 1e-5, MostMismatch = 0.3;
        var coverage = new AngularCoverage(geometry.Fan);
        if (coverage.Directions < LeastViews || coverage.Arc < Math.PI)
            return null;

        Sinogram[] central = [.. bands.OrderBy(band => Math.Abs(band.Row - geometry.Detector.CenterRow))
            .Select(band => band.Sinogram).Where(band => band.ShowsObject()).Take(Voters).Select(band => band.Binned(MostCells))];
        if (central.Length == 0)
            return null;

        ScanGeometry[] ways = [geometry.Fan, geometry.Fan.With(Negated(geometry.Angles))];
        double[] mismatch = new double[ways.Length];

        // The geometric mean, so that no one poor band drowns the others.
        Compute.For(ways.Length, way => mismatch[way] =
            Math.Exp(central.Average(band => Math.Log(RotationCenter.LeastMismatch(band, ways[way]) + Negligible))));
        double ratio = mismatch.Min() / mismatch.Max();
        return ratio < Clearly && mismatch.Min() < MostMismatch ? new DirectionEstimate(mismatch[1] < mismatch[0], ratio) : null;
    }
}
