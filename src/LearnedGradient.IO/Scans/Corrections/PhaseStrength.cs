namespace LearnedGradient.IO;

/// <summary>
/// Settles the length L of Paganin's filter, from δ/β and the beam or from the fringes. Unasked, it warns of fringes.
/// </summary>
internal static class PhaseStrength
{
    private const int Probes = 9;

    // Fringes are worth a warning from this length in cells, at which they double the finest detail and more, and from this
    // height as a fraction of what the object absorbs. The ringing of an interpolation stays below both.
    private const double PlainLength = 0.6, PlainHeight = 0.03;

    /// <summary>L in cells and in rows; or null if nothing is to be retrieved.</summary>
    public static (double Cells, double Rows)? Resolve(CorrectionContext scan)
    {
        if (scan.Options.PhaseRetrieval is not { } asked)
        {
            if ((scan.Options.Energy ?? scan.Options.PropagationDistance) is not null)
            {
                scan.Notes.Warn(
                    "ScanOptions.Energy and ScanOptions.PropagationDistance have no effect without ScanOptions.PhaseRetrieval.");
            }

            WarnOfFringes(scan);
            return null;
        }

        (double Length, string Beam)? unit = UnitLength(scan, isNeeded: asked.Value is not null);
        double? length = asked.Value is { } ratio
            ? unit!.Value.Length * Math.Sqrt(Require.Positive(ratio, "δ/β (ScanOptions.PhaseRetrieval)"))
            : FromFringes(scan);
        if (length is not { } cells)
        {
            scan.Notes.Record(
                "Phase",
                "not retrieved, as the object's outline shows no fringes",
                "a number for ScanOptions.PhaseRetrieval does so anyway");
            return null;
        }

        if (cells > scan.Shape.Columns)
        {
            throw scan.Notes.Error(
                $"Paganin's filter would blur over {cells:G3} pixels, and the detector has {scan.Shape.Columns}.",
                "Check that ScanOptions.Spacing and ScanOptions.PropagationDistance are in mm, and ScanOptions.Energy in keV.");
        }

        string physics = unit is var (length1, beam) ? $", delta/beta {Math.Pow(cells / length1, 2):G4} {beam}" : "";
        scan.Notes.Record(
            "Phase",
            $"retrieved by Paganin's filter over {cells:G3} pixels{physics}",
            asked.Value is null ? "the least that ends the fringes" : "from ScanOptions.PhaseRetrieval");
        return (cells, scan.Options.SeparateSlices ? 0 : cells / scan.Aspect);
    }

    /// <summary>Whether the sample has fringes that spoil its image.</summary>
    public static bool HasFringes(CorrectionContext scan) => !scan.IsDoubted && scan.Sample.ShowsObject()
        && scan.Sample.TypicalExtremes().High is > 0 and < 10 and var thickest
        && PhaseFringes.Find(scan.Sample) is { Length: > PlainLength } fringes
        && fringes.Height > PlainHeight * (1 - Math.Exp(-thickest));

    private static void WarnOfFringes(CorrectionContext scan)
    {
        if (HasFringes(scan))
        {
            scan.Notes.Warn(
                "Phase-contrast fringes are brighter than the flat field along the object's outline, " +
                "so edges will have bright and dark rims. ScanOptions.PhaseRetrieval = Auto takes them out.");
        }
    }

    /// <summary>A row that crosses the outline at a slant shows too great a length, so one of the least is taken.</summary>
    private static double? FromFringes(CorrectionContext scan)
    {
        Func<int, Sinogram> probe = scan.Probe();
        double[] lengths = [.. Compute.Spread(Probes, scan.Shape.Slices).Append(scan.Raw.SampleRow).Distinct()
            .Select(row => PhaseFringes.Find(probe(row))?.Length).OfType<double>()];
        return lengths.Length == 0 ? null : lengths.Quantile(0.15);
    }

    /// <summary>L in cells for a δ/β of 1, and the beam in words; or null if something is not stated.</summary>
    private static (double, string)? UnitLength(CorrectionContext scan, bool isNeeded)
    {
        (ScanOptions options, GeometrySources sources) = (scan.Options, scan.Sources);
        double millimetres = LengthUnits.InMillimetres(sources.LengthUnit) ?? 1;
        (double? toAxis, double? toDetector) = Distances(scan);
        double? energy = options.Energy ?? sources.Metadata.Energy;
        double? distance = options.PropagationDistance ?? sources.Metadata.PropagationDistance
            ?? (toDetector > toAxis ? (toDetector - toAxis) * millimetres : null);
        string[] lacking = [.. new[]
        {
            energy is null ? "ScanOptions.Energy" : null,
            distance is null ? "ScanOptions.PropagationDistance" : null,
            sources is { Spacing: null, Vectors: null } ? "ScanOptions.Spacing" : null,
        }.OfType<string>()];
        if (lacking.Length > 0)
        {
            return !isNeeded ? null : throw scan.Notes.Error(
                "Phase retrieval by delta/beta needs the energy, the propagation distance and the pixel size.",
                $"Add {string.Join(" and ", lacking)}, or use ScanOptions.PhaseRetrieval = Auto.");
        }

        double keV = Require.Positive(energy!.Value, "energy (ScanOptions.Energy)");
        double z = Require.Positive(distance!.Value, "propagation distance (ScanOptions.PropagationDistance)");

        // A cone's fringes are those of parallel rays over the distance z / M, seen with the pixels at the object.
        double magnification = 1 + z / (toAxis * millimetres) ?? 1;
        double pixel = scan.Geometry!.Slice.Geometry.SpacingAtAxis * millimetres;
        return (Paganin.Length(1, keV, z / magnification) / pixel, $"at {keV:G4} keV and {z:G4} mm");
    }

    /// <summary>From the source to the axis and to the detector; null for parallel rays.</summary>
    private static (double?, double?) Distances(CorrectionContext scan) => scan.Geometry switch
    {
        { Volume: { IsParallel: false, Rotary: null } volume } =>
            (volume.Views.Average(view => view.Source.Horizontal / double.CosPi(view.ElevationDegrees / 180)),
                volume.Views.Average(view => view.CentralRay.Length)),
        { Slice.Geometry: FanBeam fan } => (fan.SourceToAxis, fan.SourceToDetector),
        _ => (null, null),
    };
}
