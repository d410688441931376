namespace LearnedGradient.IO;

/// <summary>Tells where a geometry and its data do not go together.</summary>
internal static class GeometryWarnings
{
    private const string TooWide = "The object is wider than the detector";

    public static void Check(ScanGeometry geometry, Sinogram lineIntegrals, CorrectionContext scan)
    {
        (ScanOptions options, ScanNotes notes) = (scan.Options, scan.Notes);

        // To meet every line, a fan must turn by half a circle and its own opening angle.
        var coverage = new AngularCoverage(geometry);
        double needed = Math.PI + 2 * Math.Atan(geometry.Detector.Count * geometry.SpacingAtAxis / 2 * geometry.Divergence);
        if (coverage.HasWedge && coverage.Arc < 0.99 * needed)
        {
            notes.Warn(
                $"This is a limited arc: the views cover {double.RadiansToDegrees(coverage.Arc):0.#} of the " +
                $"{double.RadiansToDegrees(needed):0} degrees needed. Edges along the missing directions will be smeared.");
        }

        if (coverage.Directions <= 2 && geometry.Angles.Count > 2 * coverage.Directions)
            notes.Warn($"The {geometry.Angles.Count} views repeat one or two directions. Check the angles and their unit.");

        if (geometry is FanBeam fan && RotationSymmetry.IsReversed(lineIntegrals, fan))
        {
            notes.Warn(
                "Opposite rays agree better if the scan turns the other way. " +
                (options.Reverse ? "Try without ScanOptions.Reverse." : "Try ScanOptions.Reverse."));
        }

        if (geometry.Detector.Center < 0 || geometry.Detector.Center > geometry.Detector.Count - 1)
        {
            notes.Warn(
                "The rotation center lies off the detector. " +
                "ScanOptions.Center counts cells from the first, not from the middle.");
        }

        if (geometry is ParallelBeam && scan.Sources.Whole is null
            && CircleOf(geometry, lineIntegrals, scan.Sources) is { } circle
            && RotationSymmetry.IsFan(lineIntegrals, circle))
        {
            notes.Warn(
                "Opposite rays agree better as those of a fan over a full circle, but the beam is taken as parallel. " +
                "Give ScanOptions.SourceToAxis, ScanOptions.SourceToDetector and ScanOptions.Spacing.");
        }

        if (options.Heeds(Flaws.Truncation) && !scan.IsDoubted && lineIntegrals.ShowsObject()
            && new Shadow(lineIntegrals.Values, geometry).TruncatedShare is > 0 and var share)
            notes.Warn(Truncated($"in {100 * share:0}% of the views"));
    }

    public static bool IsOfTruncation(string warning) => warning.StartsWith(TooWide, StringComparison.Ordinal);

    public static string Truncated(string where) =>
        $"{TooWide} {where}. What lies outside is estimated, so values may be offset, and the image " +
        "ends with the detector's field. ScanOptions.Ignore = Truncation turns this off.";

    /// <summary>
    /// The angles of a full circle, if the views are known or seen to make one. A wide fan hides it from the guess of the arc.
    /// </summary>
    private static Angles? CircleOf(ScanGeometry geometry, Sinogram sinogram, GeometrySources sources) =>
        new AngularCoverage(geometry.Angles, Math.Tau) is { HasWedge: false } ? geometry.Angles
        : sources is { Angles: null, Options.ArcDegrees: null } && RotationSymmetry.Closes(sinogram)
            ? Angles.Even(sinogram.Views, 0, 360.0 / sinogram.Views)
        : null;
}
