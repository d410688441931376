namespace LearnedGradient.IO;

/// <summary>Turns intensities into transmission, by the best measure of the open beam that there is.</summary>
internal sealed class Normalization : InPlaceStep
{
    private const string Topic = "Flat field";
    private const int AirProbes = 12;

    // No filter or vignette leaves a pixel less than this fraction of the usual open beam.
    private const double DeadFraction = 0.005;

    // Its readers serve one caller at a time.
    private readonly StoredScan file;
    private readonly CalibrationFrames? flats, darks;
    private readonly int[] airCells = [];

    // What the open beam reads in every cell, where there are no flats.
    private readonly float? openBeam;

    private readonly PanelAir? panelAir;

    // What a flat reads above the dark level where its pixel is dead.
    private readonly double deadBelow;

    private Normalization(CorrectionContext scan)
    {
        (StoredScan stored, StackShape shape, ScanOptions options, ScanNotes notes) =
            (scan.Stored, scan.Shape, scan.Options, scan.Notes);
        Sinogram sample = scan.Sample.Filled();
        file = stored;
        try
        {
            if (options.Photons is null)
                flats = CalibrationFrames.Open(options.FlatPath, scan, frames => frames.Flats, "ScanOptions.FlatPath");
            darks = CalibrationFrames.Open(options.DarkPath, scan, frames => frames.Darks, "ScanOptions.DarkPath");
            if (options.AirCells is { } range)
                airCells = Require.Within(range, shape.Columns, "air columns (ScanOptions.AirCells)");
            RequireBeamAboveDark(scan.Raw.SampleRow, options.Photons, notes);
            deadBelow = DeadFraction * Math.Max(0, Usual(flats) - Usual(darks));
        }
        catch
        {
            Dispose();
            throw;
        }

        if (darks is not null)
            notes.Record("Dark field", darks.Description);

        if (flats is not null)
        {
            notes.Record(Topic, flats.DescribeFor(shape.Rows));
        }
        else if (options.Photons is { } photons)
        {
            openBeam = (float)Require.Positive(photons, "number of photons");
            notes.Record(Topic, $"I0 = {openBeam:G6}", "from ScanOptions.Photons");
        }
        else if (stored.Metadata.OpenBeam is > 0 and var stated)
        {
            openBeam = (float)stated;
            notes.Record(Topic, $"I0 = {openBeam:G6}", GeometrySources.FromScan);
        }
        else if (airCells.Length == 0 && scan.Panel is { } panel && ProbesWithAir(panel) is [_, ..] probes)
        {
            panelAir = new PanelAir(probes);
            notes.Record(Topic, $"I0 about {panelAir.Level:G5}, for each row and view", Origin.Assumed + " from the air");
        }
        else if (airCells.Length == 0 && (airCells = SinogramAppearance.AirCells(sample)).Length == 0)
        {
            openBeam = Brightest(sample);
            notes.Record(Topic, $"I0 = {openBeam:G6}", Origin.Assumed + ": the brightest reading");
            notes.Warn(
                "No detector columns seem to stay in air, so I0 is a guess and the image's values may be offset. " +
                "Give ScanOptions.FlatPath, ScanOptions.AirCells or ScanOptions.Photons.");
        }

        Origin source = options.AirCells is null ? Origin.Assumed + " to be air" : "from ScanOptions.AirCells";
        if (airCells.Length > 0)
            notes.Record(Topic, $"I0 is each view's mean over columns {Wording.Runs(airCells)}", source);

        double Usual(CalibrationFrames? frames) =>
            frames?.Mean(scan.Raw.SampleRow).Where(float.IsFinite).Select(reading => (double)reading).Median() ?? 0;
    }

    public bool HasFlats => flats is not null;

    public static CorrectionStep? Plan(CorrectionContext scan) =>
        scan.Kind == DataKind.Intensities ? new Normalization(scan) : null;

    public override int Apply(int slice, Sinogram readings)
    {
        // With no measure of the open beam but the air, this step only subtracts the dark level.
        float[] dark, flat;
        lock (file)
        {
            dark = darks?.Mean(slice) ?? new float[readings.Cells];
            flat = flats?.Mean(slice) ?? [.. dark.Select(level => openBeam ?? level + 1)];
        }

        Transmission.CorrectFlatAndDark(readings, flat, dark);
        lock (file)
            flats?.UseEachViewsOwn(slice, readings, flat, dark);
        foreach (int cell in Enumerable.Range(0, flats is null ? 0 : flat.Length)
            .Where(cell => !(flat[cell] - dark[cell] > deadBelow)))
        {
            for (int view = 0; view < readings.Views; view++)
                readings[view, cell] = float.NaN;
        }

        if (airCells.Length > 0)
            Transmission.DivideByAir(readings, airCells);
        panelAir?.Divide(readings);
        return 0;
    }

    public override void Expect(Extent slices, long budgetBytes)
    {
        flats?.Expect(slices, budgetBytes / 2);
        darks?.Expect(slices, budgetBytes / 2);
    }

    public override void Dispose()
    {
        flats?.Dispose();
        darks?.Dispose();
        base.Dispose();
    }

    /// <summary>Rows from all over a panel, less their dark level; or none, if the object covers the ends of them all.</summary>
    private Sinogram[] ProbesWithAir(ISliceReader panel)
    {
        Sinogram[] rows = [.. Compute.Spread(AirProbes, panel.Shape.Slices).Select(slice =>
        {
            Sinogram row = panel.ReadWithGaps(slice).Filled();
            float[] dark = darks?.Mean(slice) ?? new float[row.Cells];
            Transmission.CorrectFlatAndDark(row, [.. dark.Select(level => level + 1)], dark);
            return row;
        })];
        return rows.Any(row => SinogramAppearance.AirCells(row).Length > 0) ? rows : [];
    }

    /// <summary>The brightest reading that its neighbours bear out, as they would not a zinger.</summary>
    private static float Brightest(Sinogram sample) =>
        sample.Cells < 3 ? sample.Values.Max() : sample.Values.Zip(sample.Values[2..], Math.Min).Max();

    /// <summary>Otherwise every reading would be repaired, and the image would be blank.</summary>
    private void RequireBeamAboveDark(int slice, double? photons, ScanNotes notes)
    {
        if (darks?.Mean(slice).Average() is { } dark && (flats?.Mean(slice).Average() ?? photons) is { } beam && beam <= dark)
        {
            throw notes.Error(
                $"The flat field (I0) reads {beam:G4}, which is not above the dark field's {dark:G4}.",
                "Check that the flat and dark fields are not swapped.");
        }
    }
}
