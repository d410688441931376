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
    // Bands are cut along the last estimate of the roll, so a large roll takes a few rounds to settle.
    private const int MostRounds = 4;
    private const double SettledDegrees = 0.2;

    /// <summary>Examines a scan.</summary>
    /// <param name="readRow">The line integrals of one detector row. One thread calls it, up to four times for a row.</param>
    /// <param name="geometry">The scan as stated. Its centre and roll are only where the search starts.</param>
    public static ConeCalibration Find(Func<int, Sinogram> readRow, ConeBeam geometry)
    {
        var found = new ConeCalibration(null, null, null);
        for (int round = 0; round < MostRounds; round++)
        {
            ConeBeam current = found.ApplyTo(geometry);
            Band[] bands = RowBands.Cut(readRow, current.Detector);
            found = found with { Direction = found.Direction ?? FindDirection(bands, geometry) };

            FanBeam fan = found.ApplyTo(geometry).Fan;
            var centers = new CenterEstimate?[bands.Length];
            Compute.For(bands.Length, band => centers[band] = RotationCenter.Find(bands[band].Sinogram, fan));
            (CenterEstimate? center, RollEstimate? roll) = AxisShadow.Fit(
                [.. bands.Zip(centers).Where(pair => pair.Second is not null)
                    .Select(pair => (pair.First.RowAt(pair.Second!.Value.Cell), pair.Second.Value))],
                current);
            found = found with { Center = center, Roll = roll };
            if (roll is not (double degrees, double precision)
                || Math.Abs(degrees - current.Detector.RollDegrees) < Math.Min(precision, SettledDegrees))
            {
                break;
            }
        }

        return found;
    }

    /// <summary>The geometry with all that was found in place of what it states.</summary>
    public ConeBeam ApplyTo(ConeBeam geometry) => geometry.With(
        Direction is { IsReversed: true } ? Negated(geometry.Angles) : null,
        geometry.Detector.With(center: Center?.Cell, rollDegrees: Roll?.Degrees));

    private static Angles Negated(Angles angles) => Angles.FromDegrees(angles.Select(angle => 0 - angle));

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
