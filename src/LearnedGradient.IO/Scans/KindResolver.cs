namespace LearnedGradient.IO;

/// <summary>Settles what a scan's values are.</summary>
internal static class KindResolver
{
    /// <summary>The kind of the values; and their dose, if they are photon counts.</summary>
    public static (DataKind Kind, PhotonCounts? Dose) Resolve(RawStack raw, ScanNotes notes)
    {
        GeometrySources sources = raw.Sources;
        (DataKind kind, Origin source) = StatedOrGuessed(raw, notes);
        if (kind == DataKind.Counts)
            return (kind, Dose(sources, source, notes));
        notes.Record("Values", kind == DataKind.Intensities ? "intensities" : "line integrals", source);
        return (kind, null);
    }

    private static PhotonCounts Dose(GeometrySources sources, Origin source, ScanNotes notes)
    {
        (ScanOptions options, PhotonCounts? stated) = (sources.Options, sources.Whole?.Value.Slice.Counts);
        double photons = options.Photons ?? stated?.Photons ?? throw notes.Error(
            "Photon counts need I0, the count of an unattenuated ray.",
            "Add ScanOptions.Photons, or use ScanOptions.Kind = Intensities.");
        double? attenuation = options.Attenuation ?? stated?.Attenuation;
        notes.Record(
            "Values",
            $"photon counts, I0 {photons:G6}, attenuation {attenuation ?? 1:G6}",
            attenuation is null ? source + "; attenuation " + Origin.Assumed : source);
        return new PhotonCounts(photons, attenuation ?? 1);
    }

    private static Sourced<DataKind> StatedOrGuessed(RawStack raw, ScanNotes notes)
    {
        (GeometrySources sources, Sinogram sample) = (raw.Sources, raw.Sample.Filled());
        if (Stated(sources) is not { } stated)
            return Guess(raw, sample, notes);

        if (stated.Value == DataKind.LineIntegrals && SinogramAppearance.AreIntensities(sample))
        {
            notes.Warn(
                "The values look like intensities, bright around a darker object. If so, use ScanOptions.Kind = Intensities.");
        }
        else if (stated.Value != DataKind.LineIntegrals && !sources.HasCalibration && SinogramAppearance.AreLineIntegrals(sample))
        {
            notes.Warn(
                "The values look like line integrals, zero around a brighter object. " +
                "If so, use ScanOptions.Kind = LineIntegrals.");
        }
        return stated;
    }

    /// <summary>One geometry file may serve raw and corrected scans, so its "line-integrals" comes last.</summary>
    private static Sourced<DataKind>? Stated(GeometrySources sources) => sources switch
    {
        { Options.Kind: { } kind } => new(kind, "from ScanOptions.Kind"),
        { Options.IntensityOption: { } option } => new(DataKind.Intensities, $"from {option}"),
        { Options.Photons: not null } => new(DataKind.Counts, "from ScanOptions.Photons"),
        { Options.Attenuation: not null } => new(DataKind.Counts, "from ScanOptions.Attenuation"),
        { IsGuess: false, Whole: { Value.Slice.Counts: not null } file } => new(DataKind.Counts, file.Source),
        { Metadata.IsLineIntegrals: true } => new(DataKind.LineIntegrals, GeometrySources.FromScan),
        { HasCalibration: true } or { Metadata.IsLineIntegrals: false } => new(DataKind.Intensities, GeometrySources.FromScan),
        { Whole: { Value.StatesKind: true } file } => new(DataKind.LineIntegrals, file.Source),
        _ => null,
    };

    private static Sourced<DataKind> Guess(RawStack raw, Sinogram sample, ScanNotes notes)
    {
        GeometrySources sources = raw.Sources;
        bool areLineIntegrals = SinogramAppearance.AreLineIntegrals(sample);
        if (sources.Whole is { Value.Slice.Counts: not null } model && !areLineIntegrals)
            return new(DataKind.Counts, model.Source);
        if (SinogramAppearance.AreIntensities(sample))
            return new(DataKind.Intensities, Origin.Assumed + ": bright around a darker object");

        if (sources.Metadata.IsTiltSeries && sources.Angles is { } tilts && DarkensWithTilt(sample, tilts.Values))
            return new(DataKind.Intensities, Origin.Assumed + ": the views darken as the specimen tilts");

        bool mayBeReadings = !areLineIntegrals && sample.Values.All(value => value >= 0 && float.IsInteger(value));
        if (mayBeReadings && RowsWithObject(raw, sample).Any(SinogramAppearance.AreBrightOutside))
            return new(DataKind.Intensities, Origin.Assumed + ": whole numbers that are bright beside the object");

        if (mayBeReadings && sample.ShowsObject())
        {
            notes.Warn(
                "The values are whole numbers with no zero level. If they are raw readings, use ScanOptions.Kind = Intensities.");
        }
        return new(DataKind.LineIntegrals, Origin.Assumed);
    }

    /// <summary>The sample, and then other rows: the object may miss the sample's, or cover all of it.</summary>
    private static IEnumerable<Sinogram> RowsWithObject(RawStack raw, Sinogram sample)
    {
        const int OtherRows = 4;
        return Compute.Spread(OtherRows, raw.Chosen.Count).Select(index => raw.Chosen.First + index)
            .Where(row => row != raw.SampleRow).Select(row => raw.Read(row).Filled())
            .Prepend(sample).Where(row => row.ShowsObject()).TakeWhile(row => !SinogramAppearance.AreLineIntegrals(row));
    }

    /// <summary>A slab that fills the field shows no air, but the path through it grows with the tilt.</summary>
    private static bool DarkensWithTilt(Sinogram sample, IReadOnlyList<double> tilts)
    {
        // Up to 60 degrees, the outer third of the views have half as much path again: a slab that stops 4% passes this.
        const double LeastDimming = 0.02;
        double[] sums = [.. Enumerable.Range(0, sample.Views).OrderBy(view => Math.Abs(tilts[view]))
            .Select(view => (double)Spans.Sum<float>(sample.View(view)))];
        int third = Math.Max(1, sums.Length / 3);
        return sample.Values.Min() >= 0 && sums[^third..].Average() < (1 - LeastDimming) * sums[..third].Average();
    }
}
