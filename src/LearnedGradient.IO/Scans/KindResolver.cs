namespace LearnedGradient.IO;

/// <summary>Settles what a scan's values are.</summary>
internal static class KindResolver
{
    /// <summary>The kind of the values; and their dose, if they are photon counts.</summary>
    public static (DataKind Kind, PhotonCounts? Dose) Resolve(GeometrySources sources, Sinogram sample, ScanNotes notes)
    {
        (DataKind kind, Origin source) = StatedOrGuessed(sources, sample, notes);
        if (kind == DataKind.Counts)
            return (kind, Dose(sources, source, notes));
        notes.Record("Values", kind == DataKind.Intensities ? "intensities" : "line integrals", source);
        return (kind, null);
    }

    private static PhotonCounts Dose(GeometrySources sources, Origin source, ScanNotes notes)
    {
        (ScanOptions options, PhotonCounts? stated) = (sources.Options, sources.Whole?.Value.Slice.Counts);
        double photons = options.Photons ?? stated?.Photons ?? throw notes.Error(
            "Photon counts need the count of a ray that meets nothing.",
            "Add ScanOptions.Photons, or use ScanOptions.Kind = Intensities.");
        double? attenuation = options.Attenuation ?? stated?.Attenuation;
        notes.Record(
            "Values",
            $"photon counts, {photons:G6} in air, attenuation {attenuation ?? 1:G6}",
            attenuation is null ? source + "; attenuation " + Origin.Assumed : source);
        return new PhotonCounts(photons, attenuation ?? 1);
    }

    private static Sourced<DataKind> StatedOrGuessed(GeometrySources sources, Sinogram sample, ScanNotes notes)
    {
        if (Stated(sources) is not { } stated)
            return Guess(sources, sample, notes);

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

    private static Sourced<DataKind> Guess(GeometrySources sources, Sinogram sample, ScanNotes notes)
    {
        bool areLineIntegrals = SinogramAppearance.AreLineIntegrals(sample);
        if (sources.Whole is { Value.Slice.Counts: not null } model && !areLineIntegrals)
            return new(DataKind.Counts, model.Source);
        if (SinogramAppearance.AreIntensities(sample))
            return new(DataKind.Intensities, Origin.Assumed + ": bright around a darker object");

        if (sources.Metadata.IsTiltSeries && sources.Angles is { } tilts && DarkensWithTilt(sample, tilts.Values))
            return new(DataKind.Intensities, Origin.Assumed + ": the views darken as the specimen tilts");

        if (!areLineIntegrals && sample.ShowsObject() && sample.Values.All(value => value >= 0 && float.IsInteger(value)))
        {
            notes.Warn(
                "The values are whole numbers with no zero level. If they are raw readings, use ScanOptions.Kind = Intensities.");
        }
        return new(DataKind.LineIntegrals, Origin.Assumed);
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
