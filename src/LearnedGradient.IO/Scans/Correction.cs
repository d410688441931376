namespace LearnedGradient.IO;

/// <summary>The steps that make a scan's stored values ready to reconstruct: chosen once, and applied to each slice.</summary>
internal sealed class Correction : IDisposable
{
    private readonly ScanNotes notes;
    private readonly Normalization? normalization;
    private readonly bool removeStripes;

    public Correction(StoredScan stored, StackShape shape, Sinogram sample, GeometrySources sources, ScanNotes notes)
    {
        this.notes = notes;
        ScanRequest request = sources.Request;
        (DataKind kind, string source) = KindChoice.Make(sources, sample, notes);
        if (kind == DataKind.Counts)
        {
            Counts = ChooseDose(sources, source, notes);
            return;
        }

        IsRaw = kind == DataKind.Intensities;
        notes.Find("Values", IsRaw ? "intensities" : "line integrals", source);
        normalization = IsRaw ? new Normalization(stored, shape, sample, request, notes) : null;

        // Line integrals have been through someone's hands already, and are left as they are unless asked.
        removeStripes = request.RemoveStripes ?? IsRaw;
        if (removeStripes)
            notes.Find("Stripes", "removed", request.RemoveStripes is null ? "--stripes keep leaves them" : "from --stripes");
    }

    public bool IsRaw { get; }

    /// <summary>The dose, if the values are photon counts.</summary>
    public PhotonCounts? Counts { get; }

    /// <summary>Corrects one slice in place, and returns the number of values that had to be repaired.</summary>
    /// <exception cref="InvalidInputException">A count is negative.</exception>
    public int Apply(int slice, Sinogram sinogram)
    {
        if (Counts is not null && Array.FindIndex(sinogram.Values, count => count < 0) is >= 0 and int at)
        {
            throw notes.Error(
                $"Photon counts cannot be negative, but slice {slice}, view {at / sinogram.Cells}, cell {at % sinogram.Cells} " +
                $"holds {sinogram.Values[at]}.",
                "If these are not counts, use --kind line-integrals or --kind intensities.");
        }

        normalization?.Apply(slice, sinogram);
        int repaired = normalization is null ? 0 : Transmission.NegativeLog(sinogram);
        if (removeStripes)
            Stripes.Remove(sinogram);
        return repaired;
    }

    /// <summary>Like <see cref="Apply"/>, but takes the log of counts too, so that the geometry can be read from them.</summary>
    public void ToLineIntegrals(int slice, Sinogram sinogram)
    {
        Apply(slice, sinogram);
        if (Counts is null)
            return;

        foreach (ref float count in sinogram.Values.AsSpan())
            count = (float)Math.Log(Counts.Photons / (count + 1.0));
    }

    public void Dispose() => normalization?.Dispose();

    private static PhotonCounts ChooseDose(GeometrySources sources, string source, ScanNotes notes)
    {
        (ScanRequest request, PhotonCounts? stated) = (sources.Request, sources.Whole?.Value.Counts);
        if (request.RemoveStripes is true)
            throw notes.Error("Photon counts are used untouched, so their stripes cannot be removed.", "Use --kind intensities.");

        double photons = request.Photons ?? stated?.Photons ?? throw notes.Error(
            "Photon counts need the count of a ray that meets nothing.", "Add --photons, or use --kind intensities.");
        double? attenuation = request.Attenuation ?? stated?.Attenuation;
        notes.Find(
            "Values",
            $"photon counts, {photons:G6} in air, attenuation {attenuation ?? 1:G6}",
            attenuation is null ? $"{source}; attenuation {ScanNotes.Assumed}" : source);
        return new PhotonCounts(photons, attenuation ?? 1);
    }
}
