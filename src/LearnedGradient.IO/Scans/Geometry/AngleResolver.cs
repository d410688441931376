namespace LearnedGradient.IO;

/// <summary>Settles the angle of each view.</summary>
internal static class AngleResolver
{
    private const double HalfCircle = 180, FullCircle = 360;

    // A centre of mass within this many cells of the middle is that of a simulation, whose centre is exact.
    private const double ExactlyCentered = 0.05;

    // Scanners are given their number of steps in tens.
    private const int RoundSteps = 10;

    /// <summary>The origin of what was estimated although <see cref="IsArcContradicted"/>.</summary>
    public static Origin Contradicted => Origin.Assumed + ": a guess, as the views do not close the full circle that is assumed";

    /// <summary>Whether a full circle is only assumed, and the last view is clearly far from the first.</summary>
    public static bool IsArcContradicted(ScanGeometry beam, CorrectionContext scan) =>
        scan.Sources is { Angles: null, Options.ArcDegrees: null } && beam is FanBeam
        && RotationSymmetry.IsOpen(scan.Sample.Select(scan.KeptViews));

    public static Angles Resolve(GeometrySources sources, Sinogram lineIntegrals, ScanNotes notes)
    {
        ScanOptions options = sources.Options;
        if (options.IncludeEnd && sources.Angles is { } unused)
        {
            throw notes.Error(
                $"The angles come {unused.Source}, so ScanOptions.IncludeEnd has no effect.",
                "Drop it, or add ScanOptions.ArcDegrees.");
        }

        (Angles angles, Origin source) =
            sources.Angles is { } listed ? InDegrees(listed, options.AngleUnit, notes)
            : options.ArcDegrees is { } arc ? OverStatedArc(arc, sources, lineIntegrals, notes)
            : OverAssumedArc(sources, lineIntegrals);
        if (options.Reverse)
            (angles, source) = (angles.Negated(), source + "; turned by ScanOptions.Reverse");
        if (options.StartAngleDegrees is { } start && angles[0] is var first)
            (angles, source) =
                (Angles.FromDegrees(angles.Select(angle => angle - first + start)), source + "; ScanOptions.StartAngleDegrees");

        // Degrees that are taken for radians turn 57 times too far: an arc of 75 to 375 degrees becomes 12 to 60 turns.
        if ((angles.Max() - angles.Min()) / FullCircle is > 12 and < 60 and var turns
            && sources.HelicalPitch is null or { Value: 0 } && (sources.Whole is null || options.AnglesPath is not null))
        {
            notes.Warn(
                $"The angles span {turns:0} turns. If they were stated to be radians, they may be {turns * Math.Tau:0} " +
                "degrees; then correct their unit, or give ScanOptions.ArcDegrees.");
        }

        notes.Record("Angles", Describe(angles), source);
        return angles;
    }

    private static Sourced<Angles> InDegrees(ListedAngles listed, AngleUnit? unit, ScanNotes notes)
    {
        var angles = Angles.FromDegrees(listed.Values);
        double span = angles.Max() - angles.Min();
        bool couldBeRadians = span is > 0 and < Math.Tau + 0.1;
        string hint = $"The angles {listed.Source} span only {span:G4}";
        if (unit is null && couldBeRadians && !listed.AreDegrees)
        {
            notes.Warn($"{hint}, so they were read as radians. If they are degrees, add ScanOptions.AngleUnit = Degrees.");
            return Converted("radians " + Origin.Assumed);
        }

        if (unit is null && (Reaches(Math.PI) || Reaches(Math.Tau)))
        {
            throw notes.Error(
                $"{hint} degrees, which looks like radians.", "Give degrees, or say which with ScanOptions.AngleUnit.");
        }

        // A file that names its unit has had its radians converted already.
        return unit == AngleUnit.Radians && (couldBeRadians || !listed.AreDegrees)
            ? Converted("radians by ScanOptions.AngleUnit")
            : new(angles, listed.Source);

        // With its end or a step short of it, and perhaps with pi as 3.14.
        bool Reaches(double arc) =>
            angles.Count > 2 && Math.Min(Math.Abs(span - arc), Math.Abs(span * angles.Count / (angles.Count - 1) - arc)) < 0.01;

        Sourced<Angles> Converted(Origin why) =>
            new(Angles.FromDegrees(angles.Select(double.RadiansToDegrees)), listed.Source + "; " + why);
    }

    private static Sourced<Angles> OverStatedArc(double arc, GeometrySources sources, Sinogram sinogram, ScanNotes notes)
    {
        Require.Positive(Math.Abs(arc), "arc (ScanOptions.ArcDegrees)");
        bool includeEnd = sources.Options.IncludeEnd;
        if (!includeEnd && EndRepeatsStart(Math.Abs(arc), sources, sinogram))
            notes.Warn("The last view seems to repeat the first. If it lies at the end of the arc, add ScanOptions.IncludeEnd.");

        var listed = new ListedAngles(Even(sinogram.Views, arc, includeEnd), "from ScanOptions.ArcDegrees", AreDegrees: true);
        return InDegrees(listed, sources.Options.AngleUnit, notes);
    }

    private static Sourced<Angles> OverAssumedArc(GeometrySources sources, Sinogram sinogram)
    {
        (double arc, Origin source) =
            sources.SourceToAxis is not null || sources.IsVolume ? (FullCircle, Origin.Assumed)
            : RotationSymmetry.IsFullCircle(sinogram) ? (FullCircle, Origin.Assumed + ": the second half mirrors the first")
            : RotationSymmetry.ClosesUnmirrored(sinogram)
                ? (FullCircle, Origin.Assumed + ": the last view leads back to the first")
            : (HalfCircle, Origin.Assumed);
        return new(Even(sinogram.Views, arc, sources.Options.IncludeEnd || EndRepeatsStart(arc, sources, sinogram)), source);
    }

    /// <summary>Half a circle is tested about a centre known beforehand: a search would bend the centre to make it fit.</summary>
    private static bool EndRepeatsStart(double arc, GeometrySources sources, Sinogram sinogram) => arc switch
    {
        _ when sources.HelicalPitch is { Value: not 0 } => false,
        FullCircle => RotationSymmetry.EndRepeatsStart(sinogram, mirrorAbout: null) || EndRepeatsStartInNoise(sinogram),
        HalfCircle when sources.SourceToAxis is null =>
            sources.Center is { } center ? RotationSymmetry.EndRepeatsStart(sinogram, center.Value) : EndMirrorsStart(sinogram),
        _ => false,
    };

    /// <summary>
    /// Where noise or drift hides a step, the gap between the ends is measured along the object's motion. If even that cannot
    /// tell none from one, a round number of steps speaks for the end.
    /// </summary>
    private static bool EndRepeatsStartInNoise(Sinogram sinogram) =>
        RotationSymmetry.StepsBetweenEnds(sinogram) is var (steps, error)
            && (error < 0.5 ? steps < 0.5 && steps > -1 - error : (sinogram.Views - 1) % RoundSteps == 0);

    /// <summary>
    /// About the centre of mass, as if the end were not included. Off the middle, an error of the centre can hide a whole step,
    /// so the data alone cannot decide. Scans are set up with a round number of steps, so a count of views such as 91 or 1501
    /// speaks for the end, which is then given the centre that suits it best.
    /// </summary>
    private static bool EndMirrorsStart(Sinogram sinogram)
    {
        double middle = (sinogram.Cells - 1) / 2.0;
        Angles angles = Even(sinogram.Views, HalfCircle, includeEnd: false);
        double? center = CenterOfMass.Fit(sinogram, angles) is { Precision: < 1 } fit ? fit.Cell : null;
        if (Math.Abs((center ?? 0) - middle) < ExactlyCentered)
            return RotationSymmetry.EndRepeatsStart(sinogram, middle);

        var geometry = new ParallelBeam(angles, new Detector(sinogram.Cells), new ImageGrid(1, 1));
        return (sinogram.Views - 1) % RoundSteps == 0 && RotationCenter.Find(sinogram, geometry) is { } rough
            ? RotationSymmetry.EndMirrorsStartNear(sinogram, rough.Cell)
            : RotationSymmetry.EndRepeatsStart(sinogram, center ?? middle);
    }

    private static Angles Even(int views, double arc, bool includeEnd) =>
        Angles.Even(views, 0, arc / Math.Max(1, includeEnd ? views - 1 : views));

    private static string Describe(Angles angles)
    {
        double span = angles[^1] - angles[0], step = span / Math.Max(1, angles.Count - 1);
        bool isEven = angles.Select((angle, view) => Math.Abs(angle - angles[0] - view * step)).Max() <= 0.05 * Math.Abs(step);
        bool repeats = Math.Abs(Math.Abs(span) - FullCircle) < 1e-3 || Math.Abs(Math.Abs(span) - HalfCircle) < 1e-3;
        return $"{angles}, {(isEven ? $"{Math.Abs(step):G4} apart" : "unevenly spaced")}{(repeats ? ", end included" : "")}";
    }
}
