namespace LearnedGradient.IO;

/// <summary>Tells where a geometry and its data do not go together.</summary>
internal static class GeometryWarnings
{
    public const string NoCenter =
        "The data do not show the rotation center. If edges look doubled, try values for ScanOptions.Center.";

    // Angles are rounded in files, and a view or two may be lost, so an arc this little short is taken as complete.
    private const double NearlyAll = 0.99;

    public static void Check(CorrectionContext scan)
    {
        (ScanOptions options, ScanNotes notes, Sinogram lineIntegrals) = (scan.Options, scan.Notes, scan.Sample);
        (ScanGeometry geometry, Orbit? orbit) = (scan.Geometry!.Slice.Geometry, scan.Geometry.Volume?.Orbit);
        if (orbit is { OnAxis: null })
            return;
        if (orbit is { IsLevel: false })
            notes.Record("Unmeasured", "a cone of directions about z, so surfaces perpendicular to the axis are blurred");

        // To meet every line, a fan must turn by half a circle and its own opening angle.
        var coverage = new AngularCoverage(orbit is null ? geometry : geometry.WithViews(orbit.ViewsOfSlice.Indices));
        double needed = Math.PI + 2 * Math.Atan(geometry.Detector.Count * geometry.SpacingAtAxis / 2 * geometry.Divergence);
        if (coverage.HasWedge && coverage.Arc < NearlyAll * needed)
        {
            notes.Warn(
                $"This is a limited-angle scan: the views{(orbit is { IsHelical: true } ? " of a slice" : "")} " +
                $"cover {double.RadiansToDegrees(coverage.Arc):0.#} of the " +
                $"{double.RadiansToDegrees(needed):0} degrees needed. Edges in the missing wedge will be smeared.");
        }

        if (coverage.Directions <= 2 && geometry.Angles.Count > 2 * coverage.Directions)
            notes.Warn($"The {geometry.Angles.Count} views repeat one or two directions. Check the angles and their unit.");

        bool hasConjugates = scan.Raw is { HasSinograms: true, Vectors: null };
        if (hasConjugates && geometry is FanBeam fan && RotationSymmetry.IsReversed(lineIntegrals, fan)
            && !AngleResolver.IsArcContradicted(fan, scan))
        {
            notes.Warn(
                "Conjugate rays agree better if the scan turns the other way. " +
                (options.Reverse ? "Try without ScanOptions.Reverse." : "Try ScanOptions.Reverse."));
        }

        if (scan.Raw.Vectors is null && (geometry.Detector.Center < 0 || geometry.Detector.Center > geometry.Detector.Count - 1))
        {
            notes.Warn(
                "The rotation center lies off the detector. " +
                "ScanOptions.Center counts detector columns from the first, not from the middle.");
        }

        if (hasConjugates && geometry is ParallelBeam && scan.Sources.Whole is null
            && CircleOf(geometry, lineIntegrals, scan.Sources) is { } circle
            && RotationSymmetry.IsFan(lineIntegrals, circle))
        {
            notes.Warn(
                "Conjugate rays agree better as those of a fan over a full circle, but the beam is taken as parallel. " +
                "Give ScanOptions.SourceToAxis, ScanOptions.SourceToDetector and ScanOptions.Spacing.");
        }
    }

    /// <summary>Warns if the sample's object is wider than the detector, and returns whether it is.</summary>
    public static bool CheckTruncation(CorrectionContext scan)
    {
        double fraction = scan.Options.Heeds(Flaws.Truncation) && !scan.IsDoubted && scan.Sample.ShowsObject()
            ? new ProjectionSupport(scan.Sample.Values, scan.Geometry!.Slice.Geometry).TruncatedFraction
            : 0;
        if (fraction > 0)
            scan.Notes.Warn(Truncated($"in {100 * fraction:0}% of the views"));
        return fraction > 0;
    }

    public static string Truncated(string where) =>
        $"Truncation: the object is wider than the detector {where}, as in a region-of-interest scan. " +
        "What lies outside is estimated, so values may be offset, and the image ends with the field of view. " +
        "ScanOptions.Ignore = Truncation turns this off.";

    /// <summary>
    /// The angles of a full circle, if the views are known or seen to make one. A wide fan hides it from the guess of the arc.
    /// </summary>
    private static Angles? CircleOf(ScanGeometry geometry, Sinogram sinogram, GeometrySources sources) =>
        new AngularCoverage(geometry.Angles, Math.Tau) is { HasWedge: false } ? geometry.Angles
        : sources is { Angles: null, Options.ArcDegrees: null } && RotationSymmetry.Closes(sinogram)
            ? Angles.Even(sinogram.Views, 0, 360.0 / sinogram.Views)
        : null;
}
