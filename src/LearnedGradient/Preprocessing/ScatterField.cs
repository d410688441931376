namespace LearnedGradient;

/// <summary>
/// Smooth scatter, by kernel superposition. A ray of transmission T scatters in proportion to <c>-T log T</c>, and a broad
/// Gaussian spreads that over the detector. Its width and strength are fitted to the air around the object, which shows scatter
/// alone.
/// </summary>
internal sealed class ScatterField
{
    // The field is kept on so many cells at most, and fitted to so many views.
    private const int MaxCells = 64, FittedViews = 24;

    // The source depends on the scatter that is taken out, and settles in so many rounds.
    private const int Rounds = 3;

    // The fit counts if its strength lies so many standard errors from zero, and changes the air by this fraction of the beam.
    private const double Sigmas = 8, MinGlow = 0.001;

    // No ray loses more than this fraction of its reading, lest an error of the field leave it none.
    private const float MaxFraction = 0.8f;

    // The Gaussian's sigmas that are tried, as fractions of the detector's width.
    private static readonly double[] Widths = [0.06, 0.09, 0.13, 0.18, 0.25, 0.35];

    private readonly int[] rows;
    private readonly int bin;
    private readonly Sinogram[] field;
    private readonly float air;

    private ScatterField(int[] rows, int bin, Sinogram[] field, double air, double width) =>
        (this.rows, this.bin, this.field, this.air, Width) = (rows, bin, field, (float)air, width);

    /// <summary>The Gaussian's sigma, in cells.</summary>
    public double Width { get; }

    /// <summary>Null if the air shows no scatter, or there is too little of it.</summary>
    /// <param name="rows">Ascending rows, evenly spread over the detector. One alone stands for all.</param>
    /// <param name="read">Gives the line integrals of each.</param>
    /// <param name="aspect">The distance between rows over that between cells.</param>
    public static ScatterField? Fit(int[] rows, Func<int, Sinogram> read, double aspect)
    {
        int bin = Compute.DivideUp(read(rows[0]).Cells, MaxCells);
        Sinogram[] coarse = [.. rows.Select(row => read(row).Averaged(bin))];
        int[] views = [.. Compute.Spread(FittedViews, coarse[0].Views)];
        Sinogram[] some = [.. coarse.Select(row => row.Select(views))];
        double rowStep = rows.Length > 1 ? aspect * (rows[^1] - rows[0]) / (rows.Length - 1) / bin : 1;
        (int Row, int Index)[] inAir = AirIn(some);
        if (inAir.Length < some.Length * some[0].Values.Length / 50.0)
            return null;

        (double width, (double air, double strength, _, bool isClear)) = Widths
            .Select(fraction => fraction * some[0].Cells).Select(sigma => (sigma, Fit: FitTo(sigma)))
            .MinBy(tried => tried.Fit.Misfit);
        if (!isClear)
            return null;

        Sinogram[]? field = null;
        for (int round = 0; round < Rounds; round++)
            field = Scaled(Spread(coarse, field, air, width, rowStep), strength);
        return new(rows, bin, field!, air, width * bin);

        (double Air, double Strength, double Misfit, bool IsClear) FitTo(double sigma)
        {
            (Sinogram[]? scatter, (double, double, double, bool) fit, double level) = (null, default, 1);
            for (int round = 0; round < Rounds; round++)
            {
                Sinogram[] spread = Spread(some, scatter, level, sigma, rowStep);
                (double X, double Y)[] points =
                    [.. inAir.Select(at => ((double)spread[at.Row].Values[at.Index], Math.Exp(-some[at.Row].Values[at.Index])))];
                (level, double slope) = points.Line();
                double mean = points.Average(point => point.X);
                double glow = Math.Abs(slope) * points.Select(point => point.X - mean).Rms();
                double rest = points.Select(point => point.Y - level - slope * point.X).Rms();
                scatter = Scaled(spread, slope);
                fit = (level, slope, rest, glow > Math.Max(MinGlow, Sigmas * rest / Math.Sqrt(points.Length)));
            }

            return fit;
        }
    }

    /// <summary>
    /// By what fraction of the beam the air is brighter near the object than far from it, on the side where that is less. Zero if
    /// the noise could explain it.
    /// </summary>
    public static double Glow(Sinogram lineIntegrals)
    {
        const int MinCells = 4;
        int clearance = Math.Max(2, lineIntegrals.Cells / 40);
        AirMargin[] margins =
            AirMargin.Find(lineIntegrals, Compute.Spread(256, lineIntegrals.Views), lineIntegrals.TypicalExtremes().High);
        return margins.GroupBy(margin => margin.Inward).Min(side =>
        {
            double[] rises =
            [
                .. from margin in side
                   let half = (margin.Width - clearance) / 2
                   where 2 * half >= MinCells && margin.Width < lineIntegrals.Cells
                   select Enumerable.Range(0, half).Average(depth =>
                       (double)lineIntegrals[margin.View, margin.Cell(depth)]
                       - lineIntegrals[margin.View, margin.Cell(half + depth)]),
            ];
            double mean = rises.DefaultIfEmpty().Average();
            double error = rises.Select(rise => rise - mean).Rms() / Math.Sqrt(rises.Length);
            return 4 * rises.Length > side.Count() && mean > Sigmas * error ? mean : 0;
        });
    }

    /// <summary>
    /// Takes from line integrals a scatter that is the same fraction of the open beam everywhere, and in the flats.
    /// </summary>
    public static void SubtractEven(Sinogram lineIntegrals, double fraction)
    {
        foreach (ref float p in lineIntegrals.Values.AsSpan())
            p = Without(p, (float)fraction, 1 - (float)fraction);
    }

    /// <summary>Takes the field from the line integrals of any row.</summary>
    public void Subtract(int row, Sinogram lineIntegrals)
    {
        double place =
            rows.Length == 1 ? 0 : Math.Clamp((row - rows[0]) * (rows.Length - 1.0) / (rows[^1] - rows[0]), 0, rows.Length - 1);
        (Sinogram before, Sinogram after) = (field[(int)place], field[(int)Math.Ceiling(place)]);
        float[] line = new float[before.Cells];
        for (int view = 0; view < lineIntegrals.Views; view++)
        {
            Spans.Lerp(before.View(view), after.View(view), (float)(place % 1), line);
            for (int cell = 0; cell < lineIntegrals.Cells; cell++)
            {
                float at = Math.Clamp((cell + 0.5f) / bin - 0.5f, 0, line.Length - 1);
                float scatter = float.Lerp(line[(int)at], line[(int)MathF.Ceiling(at)], at - (int)at);
                lineIntegrals[view, cell] = Without(lineIntegrals[view, cell], scatter, air);
            }
        }
    }

    private static float Without(float p, float scatter, float openBeam) =>
        MathF.Exp(-p) is var reading ? -MathF.Log(Math.Max(reading - scatter, (1 - MaxFraction) * reading) / openBeam) : 0;

    /// <summary>The values that are air in their own row and in those beside it, short of the cell at the outline.</summary>
    private static (int Row, int Index)[] AirIn(Sinogram[] rows)
    {
        double thickest = rows.Max(row => row.TypicalExtremes().High);
        AirMargin[][] margins = [.. rows.Select(row => AirMargin.Find(row, Enumerable.Range(0, row.Views), thickest))];
        return
        [
            .. (from row in Enumerable.Range(0, rows.Length)
                from end in Enumerable.Range(0, margins[row].Length)
                let width = Extent.Of(row, 1).Widened(1).Within(rows.Length).Indices.Min(near => margins[near][end].Width)
                from depth in Enumerable.Range(0, Math.Max(0, width - 1))
                select (row, margins[row][end].View * rows[row].Cells + margins[row][end].Cell(depth))).Distinct(),
        ];
    }

    private static Sinogram[] Scaled(Sinogram[] rows, double factor)
    {
        Array.ForEach(rows, row => Spans.Multiply(row.Values, (float)factor, row.Values));
        return rows;
    }

    /// <summary>
    /// The source, from the rays less their scatter so far, under the Gaussian. Beyond the detector it goes on level.
    /// </summary>
    private static Sinogram[] Spread(Sinogram[] rows, Sinogram[]? scatter, double air, double sigma, double rowStep)
    {
        (float[][] along, float[][] across) = (Weights(rows[0].Cells, sigma), Weights(rows.Length, sigma / rowStep));
        Sinogram[] spread = [.. rows.Select(row => new Sinogram(new float[row.Values.Length], row.Cells))];
        for (int row = 0; row < rows.Length; row++)
        {
            float[] source = [.. rows[row].Values.Select((p, index) => Without(p, scatter?[row].Values[index] ?? 0, (float)air))
                .Select(p => p > 0 ? p * MathF.Exp(-p) : 0)];
            var sources = new Sinogram(source, rows[row].Cells);
            Sinogram blurred =
                Sinogram.Of(sources.Views, sources.Cells, (view, cell) => Spans.Dot<float>(sources.View(view), along[cell]));
            for (int other = 0; other < rows.Length; other++)
                Spans.MultiplyAdd(blurred.Values, across[other][row], spread[other].Values, spread[other].Values);
        }

        return spread;
    }

    /// <summary>
    /// For each place on a line, the weight of every other under a Gaussian. The ends take what lies beyond them.
    /// </summary>
    private static float[][] Weights(int count, double sigma) => [.. Enumerable.Range(0, count).Select(place =>
    {
        float[] weights = new float[count];
        int reach = (int)Math.Ceiling(4 * sigma);
        for (int offset = -reach; offset <= reach; offset++)
            weights[Math.Clamp(place + offset, 0, count - 1)] += (float)Math.Exp(-offset / sigma * offset / sigma / 2);
        Spans.Divide(weights, Spans.Sum<float>(weights), weights);
        return weights;
    })];
}
