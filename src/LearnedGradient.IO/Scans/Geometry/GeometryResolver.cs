namespace LearnedGradient.IO;

/// <summary>Puts the geometry together from what is stated, what the data show and what is usual.</summary>
internal static class GeometryResolver
{
    /// <summary>The geometry of the file: with every view and row, and unbinned.</summary>
    public static GeometryContents Resolve(CorrectionContext scan)
    {
        GeometryContents geometry = scan.Raw.Vectors is { } vectors ? VolumeResolver.FromVectors(vectors, scan)
            : scan.Panel is not null ? VolumeResolver.FromAngles(Beam(scan, "cone"), scan)
            : StackResolver.Resolve(Beam(scan, "fan"), scan);

        // The format has no word for raw intensities, so their file leaves the kind of data open.
        return geometry with
        {
            Slice = geometry.Slice with { Counts = scan.Dose },
            StatesKind = scan.Kind != DataKind.Intensities,
        };
    }

    /// <summary>
    /// The beam, the angles and the cells. The axis is left in the middle, and a point stands in for the image.
    /// </summary>
    private static ScanGeometry Beam(CorrectionContext scan, string spreading)
    {
        (GeometrySources sources, ScanNotes notes) = (scan.Sources, scan.Notes);
        (double ToAxis, double ToDetector)? distances = Distances(sources, spreading, notes);
        Angles angles = AngleResolver.Resolve(sources, scan.Sample, notes);

        Sourced<double> spacing = sources.Spacing ?? new(1, Origin.Assumed);
        (var detector, var point) = (new Detector(scan.Sample.Cells, spacing.Value), new ImageGrid(1, 1, 1e-12));
        string shape = sources.IsCurved ? " on an arc about the source" : "";
        notes.Record("Detector", $"{detector.Count} columns, {sources.Length(spacing.Value)} apart{shape}", spacing.Source);
        return distances is var (toAxis, toDetector)
            ? new FanBeam(angles, detector, toAxis, toDetector, point) { IsCurved = sources.IsCurved }
            : !sources.IsCurved ? new ParallelBeam(angles, detector, point)
            : throw notes.Error(
                "A curved detector is an arc about the source, and parallel rays have none.",
                "Add ScanOptions.SourceToAxis and ScanOptions.SourceToDetector.");
    }

    private static (double, double)? Distances(GeometrySources sources, string beam, ScanNotes notes)
    {
        const string Remedy = "Add ScanOptions.SourceToAxis and ScanOptions.SourceToDetector.";
        switch (sources.SourceToAxis, sources.SourceToDetector, sources.Options.Beam)
        {
            case (null, null, BeamKind.Parallel):
                notes.Record("Beam", "parallel", "from ScanOptions.Beam");
                return null;
            case (null, null, null) when sources.Whole is not null || !sources.Metadata.IsCone:
                notes.Record("Beam", "parallel", sources.Whole?.Source ?? Origin.Assumed);
                return null;
            case (null, null, var given):
                throw notes.Error(
                    $"{(given == BeamKind.Fan ? "ScanOptions.Beam" : "A cone beam")} needs two distances, SOD and SDD.", Remedy);
            case ({ } axis, { } detector, _):
                notes.Record(
                    "Beam",
                    $"{beam}, SOD {sources.Length(axis.Value)}, SDD {sources.Length(detector.Value)}",
                    axis.Source.And(detector.Source, " and "));
                return (Require.Positive(axis.Value, "source-to-axis distance (SOD)"),
                    Require.Positive(detector.Value, "source-to-detector distance (SDD)"));
            default:
                throw notes.Error(
                    $"A {beam} beam needs two distances, SOD and SDD, but only one is known.",
                    $"Add {(sources.SourceToAxis is null ? "ScanOptions.SourceToAxis" : "ScanOptions.SourceToDetector")}.");
        }
    }
}
