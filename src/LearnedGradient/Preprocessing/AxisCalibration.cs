namespace LearnedGradient;

/// <summary>A detector's roll, and how far it may be from the truth, both in degrees.</summary>
/// <param name="Degrees">The roll.</param>
/// <param name="Precision">Two standard errors.</param>
/// <param name="IsClear">Whether the centre moves along the axis by many times its scatter, beyond any doubt.</param>
internal readonly record struct RollEstimate(double Degrees, double Precision, bool IsClear);

/// <summary>Which way a scan turns.</summary>
/// <param name="IsReversed">Whether the stated angles must be negated.</param>
/// <param name="MismatchRatio">The mismatch of conjugate rays this way, over that of the other way: the less, the surer.</param>
internal readonly record struct DirectionEstimate(bool IsReversed, double MismatchRatio);

/// <summary>
/// What a scan's line integrals show of its geometry. Each part is null if the data cannot tell. Conjugate rays give the
/// axis's cell in several bands of detector rows, exactly in the central plane and nearly so beside it; the line through those
/// cells is the axis's projection. That takes half a turn and a little more.
/// </summary>
/// <param name="Direction">The direction of rotation.</param>
/// <param name="Center">The axis's cell at the geometry's central row.</param>
/// <param name="Roll">The roll.</param>
internal sealed record AxisCalibration(DirectionEstimate? Direction, CenterEstimate? Center, RollEstimate? Roll)
{
    private const int MaxRounds = 5, GlancedCount = 5;
    private const double SettledDegrees = 0.05;

    // The roll is tried at least this far from the stated one, in degrees, so that noise does not decide how the bands respond.
    private const double ProbeDegrees = 2;

    // Bands that show less than this fraction of an error in the roll say nothing of it.
    private const double MinGain = 0.2;

    /// <summary>Examines a scan. A roll other than the stated one is given only if conjugate rays agree better with it.</summary>
    /// <param name="readRow">The line integrals of one detector row. One thread calls it, up to five times for a row.</param>
    /// <param name="geometry">The scan as stated. Its centre and roll are only where the search starts.</param>
    public static AxisCalibration Find(Func<int, Sinogram> readRow, RotaryScan geometry)
    {
        Band[] bands = RowBands.Cut(readRow, geometry.Panel);
        var found = new AxisCalibration(FindDirection(bands, geometry), null, null);
        Trial stated = Trial.Of(bands, found.ApplyTo(geometry)), best = stated;
        found = found with { Center = stated.Center };
        if (stated.Roll is not { } shown || Math.Abs(shown.Degrees) > VolumeLimits.RollDegrees)
            return found;

        // Bands that are cut askew show only a fraction of their error, and of a ball's outline none. A second cut measures it.
        Trial probe = At(stated.Degrees + Math.CopySign(Math.Max(Math.Abs(stated.Miss), ProbeDegrees), stated.Miss));
        double gain = probe.Roll is null || probe.Degrees == stated.Degrees
            ? 1
            : Math.Min(1, (stated.Miss - probe.Miss) / (probe.Degrees - stated.Degrees));
        if (gain < MinGain)
            return found;

        best = Nearer(best, probe);
        for (int round = 2; round < MaxRounds && Math.Abs(best.Miss / gain) >= SettledDegrees; round++)
        {
            (Trial before, best) = (best, Nearer(best, At(best.Degrees + best.Miss / gain)));
            if (ReferenceEquals(best, before))
                break;
        }

        (double step, RollEstimate last) = (best.Miss / gain, best.Roll!.Value);
        var roll = new RollEstimate(Allowed(best.Degrees + step), double.Hypot(last.Precision / gain, step), last.IsClear);
        bool differs = Math.Abs(roll.Degrees - stated.Degrees) > roll.Precision;
        return differs && best.Mismatch >= stated.Mismatch ? found : found with { Center = best.Center, Roll = roll };

        Trial At(double degrees)
        {
            RotaryScan rolled = found.ApplyTo(geometry);
            rolled = rolled with { Panel = rolled.Panel.With(rollDegrees: Allowed(degrees)) };
            return Trial.Of(RowBands.Cut(readRow, rolled.Panel), rolled);
        }

        static double Allowed(double degrees) => Math.Clamp(degrees, -VolumeLimits.RollDegrees, VolumeLimits.RollDegrees);

        static Trial Nearer(Trial one, Trial other) => Math.Abs(other.Miss) < Math.Abs(one.Miss) ? other : one;
    }

    /// <summary>
    /// The direction and the centre of a helical scan. Each view of the middle turn gives the row that sees the middle of the
    /// helix, and together those are nearly the sinogram of that slice.
    /// </summary>
    public static AxisCalibration FindOnHelix(Func<int, Sinogram> readRow, RotaryScan geometry)
    {
        (FlatPanel panel, double[] heights) = (geometry.Panel, [.. geometry.Heights()]);
        double[] places = [.. heights.Select(z => panel.CenterRow - z * geometry.Slice.Magnification / panel.RowSpacing)];
        int[] views = [.. Enumerable.Range(0, places.Length).Where(view =>
            2 * Math.Abs(heights[view]) <= Math.Abs(geometry.HelicalPitch) && places[view] >= 0
                && places[view] <= panel.Rows - 1)];
        if (views.Length == 0)
            return new(null, null, null);

        var slice = new Sinogram(new float[views.Length * panel.Count], panel.Count);
        foreach (int row in Extent.Around(views.Select(view => places[view])).Indices)
        {
            Sinogram measured = readRow(row);
            foreach ((int index, int view) in views.Index().Where(view => Math.Abs(places[view.Item] - row) < 1))
                Spans.MultiplyAdd(
                    measured.View(view), (float)(1 - Math.Abs(places[view] - row)), slice.View(index), slice.View(index));
        }

        return Find(_ => slice, new(geometry.Slice.WithViews(views), new(panel.Count, 1, panel.Spacing, panel.Center)));
    }

    /// <summary>
    /// The centre of a laminographic scan. It has no conjugate rays, but the mean of a full turn's views is the
    /// projection of a round object, and so its own mirror image. That is too smooth to show a roll.
    /// </summary>
    public static AxisCalibration FindOnMeanView(Func<int, Sinogram> readRow, RotaryScan geometry)
    {
        // Enough copies of the mean to pass for a scan of that round object.
        const int Copies = 16;
        var turn = new AngularCoverage(geometry.Slice.Angles, Math.Tau);
        var round = new ParallelBeam(Angles.Even(Copies, 0, 360.0 / Copies), geometry.Slice.Detector, geometry.Slice.Image);
        bool closes = !turn.HasWedge && geometry.HelicalPitch == 0;
        return new(
            null, closes ? FindAxis(RowBands.Cut(Round, geometry.Panel), geometry with { Slice = round }).Center : null, null);

        Sinogram Round(int row)
        {
            (Sinogram measured, float[] mean) = (readRow(row), new float[geometry.Panel.Count]);
            for (int view = 0; view < measured.Views; view++)
                Spans.MultiplyAdd(measured.View(view), (float)(turn.Weights[view] / Math.Tau), mean, mean);
            return Sinogram.Of(Copies, mean.Length, (_, cell) => mean[cell]);
        }
    }

    /// <summary>
    /// A quick look at a stack of slices, which may be large and slow to read: one pass over a few single rows. Any threads may
    /// call <paramref name="readRow"/>.
    /// </summary>
    public static RollEstimate? Glance(Func<int, Sinogram> readRow, RotaryScan geometry)
    {
        int[] rows = GlancedRows(geometry.Panel.Rows);
        var bands = new Band[rows.Length];
        Compute.For(rows.Length, index => bands[index] = new Band(readRow(rows[index]), rows[index], RowsPerCell: 0));
        return FindAxis(bands, geometry).Roll;
    }

    public static int[] GlancedRows(int rows) => rows < AxisLine.MinPoints ? [] : [.. Compute.Spread(GlancedCount, rows)];

    /// <summary>The geometry with all that was found in place of what it states.</summary>
    public RotaryScan ApplyTo(RotaryScan geometry) => geometry with
    {
        Slice = Direction is { IsReversed: true } ? geometry.Slice.With(geometry.Slice.Angles.Negated()) : geometry.Slice,
        Panel = geometry.Panel.With(center: Center?.Cell, rollDegrees: Roll?.Degrees),
    };

    private static (CenterEstimate? Center, RollEstimate? Roll) FindAxis(Band[] bands, RotaryScan geometry)
    {
        var points = new (double Row, CenterEstimate Center)?[bands.Length];
        Compute.For(bands.Length, band => points[band] = RotationCenter.Find(bands[band].Sinogram, geometry.Slice) is { } center
            ? (bands[band].RowAt(center.Cell), center)
            : null);
        return AxisLine.Fit([.. points.OfType<(double, CenterEstimate)>()], geometry);
    }

    /// <summary>Compares the two directions in the bands nearest to the central plane that show anything.</summary>
    private static DirectionEstimate? FindDirection(Band[] bands, RotaryScan geometry)
    {
        // In a sparser scan, the error of interpolating between views outweighs the evidence. Finer cells add only noise.
        const int LeastViews = 24, MostCells = 256, Voters = 4;
        const double Clearly = 0.8, Negligible = 1e-5, MostMismatch = 0.3;
        var coverage = new AngularCoverage(geometry.Slice);

        // Parallel rays agree with their conjugates either way.
        if (geometry.Slice is ParallelBeam || coverage.Directions < LeastViews || coverage.Arc < Math.PI)
            return null;

        Sinogram[] central = [.. bands.OrderBy(band => Math.Abs(band.Row - geometry.Panel.CenterRow))
            .Select(band => band.Sinogram).Where(band => band.ShowsObject()).Take(Voters).Select(band => band.Binned(MostCells))];
        if (central.Length == 0)
            return null;

        ScanGeometry[] ways = [geometry.Slice, geometry.Slice.With(geometry.Slice.Angles.Negated())];
        double[] mismatch = new double[ways.Length];

        // The geometric mean, so that no one poor band drowns the others.
        Compute.For(ways.Length, way => mismatch[way] =
            Math.Exp(central.Average(band => Math.Log(RotationCenter.LeastMismatch(band, ways[way]) + Negligible))));
        double ratio = mismatch.Min() / mismatch.Max();
        return ratio < Clearly && mismatch.Min() < MostMismatch ? new DirectionEstimate(mismatch[1] < mismatch[0], ratio) : null;
    }

    /// <summary>What the bands show when they are cut at one roll.</summary>
    /// <param name="Degrees">That roll.</param>
    /// <param name="Center">The centre that they show.</param>
    /// <param name="Roll">The roll that they show.</param>
    /// <param name="Mismatch">That of conjugate rays about the axis at the roll of the cut, in the median band.</param>
    private sealed record Trial(double Degrees, CenterEstimate? Center, RollEstimate? Roll, double Mismatch)
    {
        public double Miss => Roll?.Degrees - Degrees ?? double.PositiveInfinity;

        public static Trial Of(Band[] bands, RotaryScan geometry)
        {
            (FlatPanel panel, (CenterEstimate? center, RollEstimate? roll)) = (geometry.Panel, FindAxis(bands, geometry));
            double lean = double.TanPi(panel.RollDegrees / 180) * panel.RowSpacing / panel.Spacing;
            return new(panel.RollDegrees, center, roll, roll is null ? 1 : bands.Where(band => band.Sinogram.ShowsObject())
                .Select(band => RotationCenter.MismatchAbout(
                    center!.Value.Cell + lean * (band.RowAt(panel.Center) - panel.CenterRow), band.Sinogram, geometry.Slice))
                .Median());
        }
    }
}
