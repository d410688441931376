namespace LearnedGradient.IO;

/// <summary>
/// Puts a fit into words, with its cause and what to do about it. An option that was given is never advised again.
/// </summary>
internal static class FitWording
{
    public static string Name(FitGrade grade) => $"{grade}".ToLowerInvariant();

    public static string Amount(DataFit fit) => fit.Effect < 0.01 ? "under 1%" : $"about {100 * fit.Effect:0}%";

    public static string Warning(string lead, DataFit fit, CorrectionContext scan)
    {
        string effect = fit.Grade switch
        {
            FitGrade.Bad => "so do not trust the result yet",
            FitGrade.Poor => "so expect artifacts",
            _ => "though the artifacts should be faint",
        };
        if (fit.Diagnosis is not { } found)
        {
            string unless = scan.Notes.Warnings.Count > 0 ? ", unless another warning names it" : "";
            return $"{lead}, {effect}. The cause is unknown{unless}.";
        }

        MisfitCause[] causes = found.Rival is { } rival ? [found.Cause, rival] : [found.Cause];
        string names = string.Join(", or ", causes.Select(cause => Name(cause, found)));
        string advice = string.Join(' ', causes.Select(cause => Advice(cause, found, scan)).Where(text => text.Length > 0));
        double fall = 100 * (1 - Math.Sqrt(found.After.Misfit / found.Before.Misfit));
        return ($"{lead}, {effect}. The likely cause is {names}: undoing that lowered the residual of a sample by {fall:0}%. " +
            advice).TrimEnd();
    }

    private static string Name(MisfitCause cause, Diagnosis found) => (cause, found.Before.Sample.Rotary?.Slice) switch
    {
        (MisfitCause.Center, _) => "a wrong rotation center",
        (MisfitCause.Direction, _) => "the wrong direction of rotation",
        (MisfitCause.Curvature, FanBeam { IsCurved: true }) => "a flat detector that is taken as curved",
        (MisfitCause.Curvature, _) => "a curved detector that is taken as flat",
        (MisfitCause.Roll, _) => "the detector's roll",
        (MisfitCause.CenterRow, _) => "a wrong central row",
        (MisfitCause.Pitch, _) => "a wrong helical pitch",
        (MisfitCause.Arc or MisfitCause.LimitedArc, _) => "a wrong arc",
        (MisfitCause.FanAngle, ParallelBeam) => "a fan or cone beam that is taken as parallel",
        (MisfitCause.FanAngle, _) => "a wrong SOD, SDD or pixel pitch",
        (MisfitCause.Hardening, _) => "beam hardening",
        (MisfitCause.Scatter, _) => "scatter",
        (MisfitCause.Drift, _) => "a beam that changes between views",
        (MisfitCause.Stripes, _) => "stripes, which make ring artifacts",
        (MisfitCause.Metal, _) => "metal",
        (MisfitCause.Motion, _) => "motion of the object during the scan",
        _ => "jitter of the stage",
    };

    private static string Advice(MisfitCause cause, Diagnosis found, CorrectionContext scan)
    {
        (ScanOptions options, ScanSample sample, RotaryScan? mended) =
            (scan.Options, found.After.Sample, found.After.Sample.Rotary);
        return cause switch
        {
            MisfitCause.Center => Set("ScanOptions.Center", options.Center, $"{sample.ColumnInScan(mended!.Panel.Center):0.#}"),
            MisfitCause.Direction => Reverse(options),
            MisfitCause.Curvature => options.Detector is not null ? "Check what was given for ScanOptions.Detector."
                : mended!.Slice is FanBeam { IsCurved: true } ? "Try ScanOptions.Detector = Curved."
                : "Try ScanOptions.Detector = Flat.",
            MisfitCause.Roll => Set("ScanOptions.RollDegrees", options.RollDegrees, $"{mended!.Panel.RollDegrees:0.#}"),
            MisfitCause.CenterRow =>
                Set("ScanOptions.CenterRow", options.CenterRow, $"{sample.RowInScan(mended!.Panel.CenterRow):0.#}"),
            MisfitCause.Pitch => Set("ScanOptions.HelicalPitch", options.HelicalPitch, $"{mended!.HelicalPitch:G3}"),
            MisfitCause.Arc => Arc(found, scan),

            // Any shorter arc fits as well, so this one is only a bound.
            MisfitCause.LimitedArc => $"The views cover {sample.ArcDegrees:0} degrees or less" + (options.ArcDegrees is null
                ? ". Give their arc with ScanOptions.ArcDegrees."
                : ", and not the arc that was given."),
            MisfitCause.FanAngle when found.Cause == cause => Distances(found, scan),
            MisfitCause.Hardening when options.BeamHardening is null => "Try ScanOptions.BeamHardening = Auto.",
            MisfitCause.Scatter when options.Scatter is null => "Try ScanOptions.Scatter = Auto.",
            MisfitCause.Metal when options.Metal is null && scan.Raw.HasSinograms => "Try ScanOptions.Metal = Auto.",
            MisfitCause.Drift when options.AirCells is null && scan.Kind == DataKind.Intensities => "Try ScanOptions.AirCells.",
            MisfitCause.Stripes
                when options.Stripes is null && scan.Kind != DataKind.Counts && !scan.Steps.OfType<StripeRemoval>().Any() =>
                "Try ScanOptions.Stripes = Remove.",
            MisfitCause.Motion or MisfitCause.Jitter
                when options is { Align: false, ShiftsPath: null } && scan.Raw.HasSinograms =>
                "Try ScanOptions.Align.",
            _ => "",
        };
    }

    private static string Set(string option, object? given, string value) =>
        given is null ? $"Try {option} = {value}." : $"The data suit about {value}, and not what was given for {option}.";

    private static string Reverse(ScanOptions options) =>
        options.Reverse ? "Leave out ScanOptions.Reverse." : "Try ScanOptions.Reverse.";

    /// <summary>What the remedy did to the angles: a factor, which is negative if it reversed them.</summary>
    private static double Stretch(Diagnosis found) => GeometryRemedies.SpanOf(found.After.Sample.Rotary!.Slice.Angles)
        / GeometryRemedies.SpanOf(found.Before.Sample.Rotary!.Slice.Angles);

    /// <summary>The arc as its option takes it. A cone's direction is found from the data once the arc is right.</summary>
    private static string Arc(Diagnosis found, CorrectionContext scan)
    {
        (ScanOptions options, Angles angles) = (scan.Options, scan.Geometry!.Slice.Geometry.Angles);
        double span = Math.Abs(Stretch(found) * GeometryRemedies.SpanOf(angles));
        string arc = $"{(options.IncludeEnd ? span : span * angles.Count / (angles.Count - 1)):0}";
        return (options.AnglesPath is null
            ? Set("ScanOptions.ArcDegrees", options.ArcDegrees, arc)
            : $"The data suit angles that span about {span:0} degrees.") + Turn(found, scan);
    }

    private static string Turn(Diagnosis found, CorrectionContext scan) =>
        Stretch(found) < 0 && (scan.Geometry!.Volume is null || scan.Options.Reverse)
            ? $" The scan also turns the other way. {Reverse(scan.Options)}"
            : "";

    private static string Distances(Diagnosis found, CorrectionContext scan)
    {
        double toDetector = ((FanBeam)found.After.Sample.Rotary!.Slice).SourceToDetector;
        double digit = Math.Pow(10, Math.Floor(Math.Log10(toDetector)) - 1);
        string rounded = scan.Sources.Length(Math.Round(toDetector / digit) * digit);
        return found.Before.Sample.Rotary!.Slice is ParallelBeam
            ? (scan.Options.Beam is null ? "Give" : "Correct ScanOptions.Beam, and give") +
                " ScanOptions.SourceToAxis and ScanOptions.SourceToDetector, in the unit of the spacing." + Turn(found, scan)
            : $"At this spacing, the data suit a detector about {rounded} from the source.";
    }
}
