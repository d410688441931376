namespace LearnedGradient.IO;

/// <summary>Settles what a scan's values are.</summary>
internal static class KindChoice
{
    public static Sourced<DataKind> Make(GeometrySources sources, Sinogram sample, ScanNotes notes)
    {
        if (Stated(sources) is not { } stated)
            return Guess(sources, sample, notes);

        if (stated.Value == DataKind.LineIntegrals && ValueClues.AreIntensities(sample))
            notes.Warn("The values look like intensities, bright around a darker object. If so, use --kind intensities.");
        else if (stated.Value != DataKind.LineIntegrals && !sources.HasCalibration && ValueClues.AreLineIntegrals(sample))
            notes.Warn("The values look like line integrals, zero around a brighter object. If so, use --kind line-integrals.");
        return stated;
    }

    /// <summary>One geometry file may serve raw and corrected scans, so its "line-integrals" comes last.</summary>
    private static Sourced<DataKind>? Stated(GeometrySources sources) => sources switch
    {
        { Request.Kind: { } kind } => new(kind, "from --kind"),
        { Request.IntensityFlag: { } flag } => new(DataKind.Intensities, $"from {flag}"),
        { Request.Photons: not null } => new(DataKind.Counts, "from --photons"),
        { Request.Attenuation: not null } => new(DataKind.Counts, "from --attenuation"),
        { IsGuess: false, Whole: { Value.Counts: not null } file } => new(DataKind.Counts, file.Source),
        { Metadata.IsLineIntegrals: true } => new(DataKind.LineIntegrals, GeometrySources.FromScan),
        { HasCalibration: true } or { Metadata.IsLineIntegrals: false } => new(DataKind.Intensities, GeometrySources.FromScan),
        { FileStatesKind: true, Whole: { } file } => new(DataKind.LineIntegrals, file.Source),
        _ => null,
    };

    private static Sourced<DataKind> Guess(GeometrySources sources, Sinogram sample, ScanNotes notes)
    {
        bool areLineIntegrals = ValueClues.AreLineIntegrals(sample);
        if (sources.Whole is { Value.Counts: not null } model && !areLineIntegrals)
            return new(DataKind.Counts, model.Source);
        if (ValueClues.AreIntensities(sample))
            return new(DataKind.Intensities, $"{ScanNotes.Assumed}: bright around a darker object");

        if (!areLineIntegrals && sample.ShowsObject() && sample.Values.All(value => value >= 0 && float.IsInteger(value)))
            notes.Warn("The values are whole numbers with no zero level. If they are raw readings, use --kind intensities.");
        return new(DataKind.LineIntegrals, ScanNotes.Assumed);
    }
}
