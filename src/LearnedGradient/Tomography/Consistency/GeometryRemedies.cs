namespace LearnedGradient;

/// <summary>The remedies that change a sample's geometry.</summary>
internal static class GeometryRemedies
{
    // The first steps of the searches: each moves the detector's edge by about a third of a sample's column.
    private const double CenterStep = 0.3, RollDegrees = 1, RowStep = 2, ArcFraction = 0.01;
    private const double FanSlope = 0.04, PitchFraction = 0.05;

    // The tangent of half the opening angle of a laboratory's usual fan.
    private const double UsualFanSlope = 0.15;

    // A shorter arc has fewer rays to compare, and fits any data better. So it must leave no more than this fraction of the
    // excess.
    private const double MaxLeftByLimitedArc = 0.03;

    // In the scan's columns. The search of conjugate rays knows a centre better than this.
    private const double MinCenterError = 0.3;

    // An arc taken for a line misplaces its ends by slope² / 3: 2% at this slope.
    private const double WideFanSlope = 0.25;

    // So dense that the misfit falls from the nearest one all the way to the true arc.
    private static readonly double[] Arcs = [215, 260, 310, 360, 720], LimitedArcs = [180, 150, 120, 90, 60];

    private static readonly int[] Directions = [1, -1];

    /// <summary>The wide searches of the arc are worth their time only for a large misfit.</summary>
    public static IEnumerable<Remedy> All(bool searchWidely) => new Remedy[]
    {
        new(MisfitCause.Center, Center) { HidesIn = sample => sample is { IsVolume: false, HasConjugates: false } },
        new(MisfitCause.Direction, fit => Spreads(fit) ? Mended(fit, Changed(fit, scan => Turned(scan, -1))) : null),
        new(MisfitCause.Curvature, fit => Spreads(fit) ? Changed(fit, Bent) : null)
        {
            HidesIn = sample => !sample.IsVolume && SlopeOf(sample.Rotary!.Slice) > WideFanSlope,
        },
        new(MisfitCause.Roll, Rolled) { Scope = RemedyScope.Volume },
        new(MisfitCause.CenterRow, fit => Spreads(fit) ? Raised(fit) : null) { Scope = RemedyScope.Volume },
        new(MisfitCause.Pitch, fit => fit.Sample.Rotary!.HelicalPitch == 0 ? null : Pitched(fit)) { Scope = RemedyScope.Volume },
        new(MisfitCause.Arc, fit => Arc(fit, searchWidely && !fit.Sample.IsVolume)),
        new(MisfitCause.LimitedArc, fit =>
            searchWidely && fit.Sample is { IsVolume: false, AreAnglesListed: false } ? Limited(fit) : null),
        new(MisfitCause.FanAngle, fit => Spreads(fit) ? Opened(fit) : Fan(fit)),
    }.Select(remedy => remedy with { Apply = fit => fit.Sample.Rotary is null ? null : remedy.Apply(fit) });

    /// <summary>The fit with the best roll about the central ray.</summary>
    public static SampleFit Rolled(SampleFit fit) => Search(fit, RollDegrees, (scan, degrees) =>
        scan with { Panel = scan.Panel.With(rollDegrees: scan.Panel.RollDegrees + degrees) });

    /// <summary>The tangent of half the angle that the detector spans; zero for parallel rays.</summary>
    public static double SlopeOf(ScanGeometry slice) => slice.Detector.Count * slice.SpacingAtAxis / 2 * slice.Divergence;

    /// <summary>The angle from the first view to the last, which is negative if they descend.</summary>
    public static double SpanOf(Angles angles) => Angles.Unwrapped(angles) is var turned ? turned[^1] - turned[0] : 0;

    /// <summary>The fit with another geometry; null if there can be none such.</summary>
    private static SampleFit? Changed(SampleFit fit, Func<RotaryScan, RotaryScan> change) =>
        SampleFit.Try(() => fit.Sample with { Rotary = change(fit.Sample.Rotary!) });

    private static bool Spreads(SampleFit fit) => fit.Sample.Rotary!.Slice is FanBeam;

    private static SampleFit Search(SampleFit fit, double step, Func<RotaryScan, double, RotaryScan> change) =>
        Remedy.Minimize(fit, step, amount => Changed(fit, scan => change(scan, amount)));

    /// <summary>
    /// Half a turn fits many wrong centres nearly as well, so the search starts from what its end views show, too.
    /// </summary>
    private static SampleFit? Center(SampleFit fit) => Remedy.Best([Recentered(fit), FromConjugates(fit)]) is { } found
        && Math.Abs(found.Sample.Rotary!.Panel.Center - fit.Sample.Rotary!.Panel.Center) * fit.Sample.ColumnBin > MinCenterError
        ? found
        : null;

    private static SampleFit? FromConjugates(SampleFit fit) =>
        !fit.Sample.IsVolume && RotationCenter.Find(fit.Sample.Data, fit.Sample.Rotary!.Slice) is { } shown
            ? Changed(fit, scan => Centered(scan, shown.Cell))
            : null;

    private static SampleFit Raised(SampleFit fit) =>
        Search(fit, RowStep, (scan, rows) => scan with { Panel = scan.Panel.With(centerRow: scan.Panel.CenterRow + rows) });

    private static SampleFit Recentered(SampleFit fit) =>
        Search(fit, CenterStep, (scan, columns) => Centered(scan, scan.Panel.Center + columns));

    /// <summary>A centre that was found under a wrong geometry is wrong too, so a change that helps gets its own.</summary>
    private static SampleFit? Mended(SampleFit before, SampleFit? after) =>
        after?.Misfit < before.Misfit ? Recentered(after) : after;

    private static SampleFit? Arc(SampleFit fit, bool searchWidely)
    {
        SampleFit near = Stretched(fit);
        SampleFit? far = searchWidely ? Remedy.Best(Arcs.Select(arc => Over(arc, fit))) : null;
        SampleFit? full = MayBeFullCircle(fit) ? Over(360, fit) : null;
        return Remedy.Best(new[] { near, far is null ? null : Refined(far, Stretched), full is null ? null : Recentered(full) }
            .Where(found =>
                found is not null && found.Sample.ArcDegrees >= Math.Min(ScanSample.ShortArc, fit.Sample.ArcDegrees)));
    }

    /// <summary>
    /// The longest of the usual arcs of half a turn or less that explains the data. Views that close are none of them.
    /// </summary>
    private static SampleFit? Limited(SampleFit fit)
    {
        double stated = fit.Sample.ArcDegrees, little = MaxLeftByLimitedArc * fit.Excess;
        if (fit.Sample.HasConjugates && RotationSymmetry.Closes(fit.Sample.Data))
            return null;

        return LimitedArcs.Where(arc => arc < stated - 1).Take(fit.Sample.HasConjugates ? 1 : LimitedArcs.Length)
            .Select(arc => Over(arc, fit)).OfType<SampleFit>().Select(Recentered)
            .FirstOrDefault(shorter => shorter.Excess <= little + SampleFit.Negligible);
    }

    private static bool MayBeFullCircle(SampleFit fit) =>
        !fit.Sample.IsVolume && Math.Abs(fit.Sample.ArcDegrees - 360) > 10 && RotationSymmetry.Closes(fit.Sample.Data);

    /// <summary>The fit over another arc, whichever way a fan turns.</summary>
    private static SampleFit? Over(double arc, SampleFit fit) => Remedy.Best(Directions.Take(Spreads(fit) ? 2 : 1)
        .Select(way => Changed(fit, scan => Centered(Turned(scan, way * arc / fit.Sample.ArcDegrees), Likely(scan)))));

    private static SampleFit Stretched(SampleFit fit) => Search(fit, ArcFraction, (scan, more) => Turned(scan, Math.Exp(more)));

    /// <summary>Rays that were taken as parallel, as a fan that turns either way. Most fans make a full turn.</summary>
    private static SampleFit? Fan(SampleFit fit)
    {
        SampleFit? Either(Func<RotaryScan, double, RotaryScan> turn) =>
            Remedy.Best(Directions.Select(way => Changed(fit, scan => WithSlope(turn(scan, way), UsualFanSlope))));

        double factor = 360 / fit.Sample.ArcDegrees;
        SampleFit? same = Either(Turned);
        SampleFit? full = MayBeFullCircle(fit)
            ? Either((scan, way) => Centered(Turned(scan, way * factor), Likely(scan)))
            : null;
        return Remedy.Best(new[] { same, full }.OfType<SampleFit>().Select(start => Refined(start, Opened))
            .Where(fan => SlopeOf(fan.Sample.Rotary!.Slice) > FanSlope / 2));
    }

    private static SampleFit Opened(SampleFit fit) =>
        Search(fit, FanSlope, (scan, more) => WithSlope(scan, SlopeOf(scan.Slice) + more));

    private static SampleFit? Pitched(SampleFit fit) => Search(
        Remedy.Best([fit, Changed(fit, scan => scan with { HelicalPitch = -scan.HelicalPitch })])!,
        PitchFraction,
        (scan, more) => scan with { HelicalPitch = scan.HelicalPitch * (1 + more) });

    /// <summary>Searches one number and the centre in turn, for as long as that takes out a fifth of the misfit.</summary>
    private static SampleFit Refined(SampleFit start, Func<SampleFit, SampleFit> search)
    {
        const int MaxRounds = 4;
        (SampleFit before, SampleFit after) = (start, search(Recentered(start)));
        for (int round = 1; round < MaxRounds && after.Misfit < 0.8 * before.Misfit; round++)
            (before, after) = (after, search(Recentered(after)));
        return after;
    }

    /// <summary>A centre far aside is an offset detector's, which is stated. One that is less far may be a wrong guess.</summary>
    private static double Likely(RotaryScan scan) =>
        scan.Slice.HasOffsetDetector ? scan.Panel.Center : (scan.Panel.Count - 1) / 2.0;

    private static RotaryScan Centered(RotaryScan scan, double center) =>
        scan with { Slice = scan.Slice.WithCenter(center), Panel = scan.Panel.With(center) };

    private static RotaryScan Turned(RotaryScan scan, double factor) => scan with
    {
        Slice = scan.Slice.With(Angles.FromDegrees(Angles.Unwrapped(scan.Slice.Angles).Select(angle => factor * angle))),
    };

    private static RotaryScan Bent(RotaryScan scan) =>
        scan with { Slice = (FanBeam)scan.Slice with { IsCurved = !((FanBeam)scan.Slice).IsCurved } };

    /// <summary>Both distances are scaled alike: the data show only the angle, and never the magnification.</summary>
    private static RotaryScan WithSlope(RotaryScan scan, double slope)
    {
        ScanGeometry slice = scan.Slice;
        double toAxis = slice.Detector.Count * slice.SpacingAtAxis / 2 / slope;
        var fan = new FanBeam(slice.Angles, slice.Detector, toAxis, toAxis * slice.Magnification, new ImageGrid(1, 1, 1e-12));
        return scan with { Slice = fan with { IsCurved = slice is FanBeam { IsCurved: true } } };
    }
}
