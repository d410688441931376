namespace LearnedGradient;

/// <summary>
/// The open beam of a panel that has no flats, from its readings alone: a level for each row and a factor for each view. Both
/// are robust, since holders pass over the air, and the shutter darkens the corners.
/// </summary>
internal sealed class PanelAir
{
    private const int MostViews = 128;

    // Air lies within this share of a row's contrast from its brightest cells, or within so many small steps between cells.
    private const double AirDepth = 0.15, AirSteps = 6;

    // A row whose brightest cells read less than this share of the panel's air is covered from end to end.
    private const double Covered = 0.75;

    // A dark end that is shorter than this share of the row is the edge of the beam. A longer one is the object.
    private const double MostShade = 0.1;

    private readonly float[] byView;

    /// <summary>Measures the beam in rows that are spread over the panel, less their dark level.</summary>
    public PanelAir(IReadOnlyList<Sinogram> rows)
    {
        float[][] profiles = [.. rows.Select(Profile)];
        Level = profiles.Select(profile => AirIn(profile).Level).Quantile(0.75);
        (Sinogram Row, int Cell, float Usual)[] air =
        [
            .. from pair in rows.Zip(profiles)
               let own = AirIn(pair.Second)
               where own.Level > Covered * Level
               from cell in own.Cells
               select (pair.First, cell, pair.Second[cell]),
        ];

        // A view that has lost the beam stays dark, to be found and dropped later.
        double[] factors =
            [.. Enumerable.Range(0, rows[0].Views)
                .Select(view => air.Select(at => (double)at.Row[view, at.Cell] / at.Usual).Median())];
        double usual = factors.Median();
        byView = [.. factors.Select(factor => factor > usual / 2 ? (float)(factor / usual) : 1)];
    }

    /// <summary>What the air typically reads.</summary>
    public double Level { get; }

    /// <summary>Turns a row's readings into transmission. Any threads may do so at once.</summary>
    public void Divide(Sinogram row)
    {
        for (int view = 0; view < row.Views; view++)
            Spans.Divide(row.View(view), byView[view], row.View(view));

        float[] profile = Profile(row), beam = new float[row.Cells];
        (double level, int[] cells) = AirIn(profile);
        bool hasAir = level > Covered * Level;
        Array.Fill(beam, (float)(hasAir ? level : Level));
        if (hasAir && cells[0] < MostShade * row.Cells)
            profile.AsSpan(..cells[0]).CopyTo(beam);
        if (hasAir && row.Cells - 1 - cells[^1] < MostShade * row.Cells)
            profile.AsSpan(cells[^1] + 1).CopyTo(beam.AsSpan(cells[^1] + 1));
        Transmission.CorrectFlatAndDark(row, beam, dark: new float[row.Cells]);
    }

    /// <summary>What each cell reads when nothing passes over it: its upper quartile, less what the noise adds to that.</summary>
    private static float[] Profile(Sinogram row)
    {
        int[] views = [.. Compute.Spread(MostViews, row.Views)];
        float[] profile = new float[row.Cells], readings = new float[views.Length], changes = new float[views.Length];
        for (int cell = 0; cell < row.Cells; cell++)
        {
            for (int i = 0; i < views.Length; i++)
            {
                readings[i] = row[views[i], cell];
                changes[i] = Math.Abs(readings[i] - row[Math.Abs(views[i] - 1) % row.Views, cell]);
            }

            // For normal noise the median change is √2 times the distance from the mean to a quartile.
            float quartile = Statistics.Ranked(readings, 3 * views.Length / 4);
            profile[cell] = float.MaxNumber(0, quartile - Statistics.Ranked(changes, views.Length / 2) / MathF.Sqrt(2));
        }

        return profile;
    }

    private static (double Level, int[] Cells) AirIn(float[] profile)
    {
        double[] sorted = [.. profile.Order().Select(reading => (double)reading)];
        (double bright, double dark) = (sorted[19 * sorted.Length / 20], sorted[sorted.Length / 10]);
        double step = profile.Zip(profile.Skip(1), (a, b) => (double)Math.Abs(a - b)).DefaultIfEmpty().Quantile(0.25);
        double least = bright - Math.Max(AirDepth * (bright - dark), AirSteps * step);
        int[] cells = [.. Enumerable.Range(0, profile.Length).Where(cell => profile[cell] >= least)];
        return (cells.Select(cell => (double)profile[cell]).Median(), cells);
    }
}
