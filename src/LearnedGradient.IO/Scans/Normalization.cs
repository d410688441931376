namespace LearnedGradient.IO;

/// <summary>Turns intensities into transmission, by the best measure of the open beam that there is.</summary>
internal sealed class Normalization : IDisposable
{
    private const string Topic = "Open beam";

    private readonly CalibrationFrames? flats, darks;
    private readonly int[] airCells = [];

    // What the open beam reads in every cell, where there are no flats.
    private readonly float? openBeam;

    public Normalization(StoredScan stored, StackShape shape, Sinogram sample, ScanRequest request, ScanNotes notes)
    {
        try
        {
            if (request.Photons is null)
                flats = CalibrationFrames.Open(request.FlatPath, stored, scan => scan.Flats, "--flat", shape, notes);
            darks = CalibrationFrames.Open(request.DarkPath, stored, scan => scan.Darks, "--dark", shape, notes);
            if (request.AirColumns is { } range)
                airCells = Require.Within(range, shape.Columns, "air cells (--air)");
            RequireBeamAboveDark(shape.Slices / 2, request.Photons, notes);
        }
        catch
        {
            Dispose();
            throw;
        }

        if (darks is not null)
            notes.Find("Dark level", darks.Description);

        if (flats is not null)
        {
            notes.Find(Topic, flats.Description);
        }
        else if (request.Photons is { } photons)
        {
            openBeam = (float)Require.Positive(photons, "number of photons");
            notes.Find(Topic, $"{openBeam:G6}", "from --photons");
        }
        else if (airCells.Length == 0 && (airCells = ValueClues.AirCells(sample)).Length == 0)
        {
            openBeam = sample.Values.Max();
            notes.Find(Topic, $"{openBeam:G6}", $"{ScanNotes.Assumed}: the brightest reading");
            notes.Warn("No cells seem to stay in air, so the image's values may be offset. Give --flat, --air or --photons.");
        }

        string source = request.AirColumns is null ? $"{ScanNotes.Assumed} to be air" : "from --air";
        if (airCells.Length > 0)
            notes.Find(Topic, $"each view's mean over cells {Runs(airCells)}", source);
    }

    public void Apply(int slice, Sinogram readings)
    {
        // With no measure of the open beam but the air, this step only subtracts the dark level.
        float[] dark = darks?.Mean(slice) ?? new float[readings.Cells];
        float[] flat = flats?.Mean(slice) ?? [.. dark.Select(level => openBeam ?? level + 1)];
        Transmission.CorrectFlatAndDark(readings, flat, dark);
        if (airCells.Length > 0)
            Transmission.DivideByAir(readings, airCells);
    }

    public void Dispose()
    {
        flats?.Dispose();
        darks?.Dispose();
    }

    /// <summary>Otherwise every reading would be repaired, and the image would be blank.</summary>
    private void RequireBeamAboveDark(int slice, double? photons, ScanNotes notes)
    {
        if (darks?.Mean(slice).Average() is { } dark && (flats?.Mean(slice).Average() ?? photons) is { } beam && beam <= dark)
        {
            throw notes.Error(
                $"The open beam reads {beam:G4}, which is not above the dark level of {dark:G4}.",
                "Check that the flats and darks are not swapped.");
        }
    }

    /// <summary>Ascending cells as runs, such as "0 to 14 and 488 to 502".</summary>
    private static string Runs(int[] cells) => string.Join(
        " and ", cells.Index().GroupBy(cell => cell.Item - cell.Index).Select(run => $"{run.First().Item} to {run.Last().Item}"));
}
