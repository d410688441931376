namespace LearnedGradient;

/// <summary>One slice <c>[view, detector]</c> in plain memory, so that a scan can be examined without loading libtorch.</summary>
internal sealed class Sinogram(float[] values, int cells)
{
    public float[] Values => values;

    public int Cells => cells;

    public int Views { get; } = values.Length / cells;

    public ref float this[int view, int cell] => ref values[view * cells + cell];

    public static Sinogram Of(int views, int cells, Func<int, int, float> valueAt)
    {
        var sinogram = new Sinogram(new float[views * cells], cells);
        for (int view = 0; view < views; view++)
        {
            for (int cell = 0; cell < cells; cell++)
                sinogram[view, cell] = valueAt(view, cell);
        }

        return sinogram;
    }

    public Span<float> View(int view) => values.AsSpan(view * cells, cells);

    public Sinogram Clone() => new([.. values], cells);

    /// <summary>The sinogram itself if no value is missing, or else a copy with the gaps filled.</summary>
    public Sinogram Filled()
    {
        Sinogram whole = Gaps.Count(values) == 0 ? this : Clone();
        Gaps.Fill(whole);
        return whole;
    }

    /// <summary>Only some of the views.</summary>
    public Sinogram Select(IReadOnlyList<int> views)
    {
        var part = new Sinogram(new float[views.Count * cells], cells);
        for (int index = 0; index < views.Count; index++)
            View(views[index]).CopyTo(part.View(index));
        return part;
    }

    public float[] MeanView()
    {
        // Each view is added as its difference from the first, which keeps float32's digits.
        float[] sums = new float[cells], difference = new float[cells];
        for (int view = 1; view < Views; view++)
        {
            Spans.Subtract(View(view), View(0), difference);
            Spans.Add(sums, difference, sums);
        }

        Spans.MultiplyAdd(sums, 1f / Views, View(0), sums);
        return sums;
    }

    /// <summary>The highest and the lowest values, but for a few that may be wild.</summary>
    public (double High, double Low) TypicalExtremes()
    {
        // An odd count, so that the samples do not all fall on the same cells.
        float[] some = [.. Compute.Spread(4099, values.Length).Select(index => values[index])];
        Array.Sort(some);
        return (some[^(1 + some.Length / 50)], some[some.Length / 50]);
    }

    /// <summary>The mean change of a cell from one view to the next.</summary>
    public double MeanStep(int cell) => MeanOverViews(view => Math.Abs(this[view, cell] - this[Math.Max(view - 1, 0), cell]));

    public double MeanOverViews(Func<int, double> valueAt) => Enumerable.Range(0, Views).Average(valueAt);

    public Sinogram Transposed() => Of(cells, Views, (cell, view) => this[view, cell]);

    /// <summary>Averages pairs of cells, so that cell k lies where <c>2k + 1/2</c> did.</summary>
    public Sinogram Halved() => Averaged(2);

    /// <summary>Averages runs of cells, and drops those left over at the end.</summary>
    public Sinogram Averaged(int bin)
    {
        var binned = new Sinogram(new float[Views * (cells / bin)], cells / bin);
        for (int view = 0; view < Views; view++)
        {
            Span<float> line = View(view), target = binned.View(view);
            for (int cell = 0, from = 0; cell < target.Length; cell++)
            {
                float sum = 0;
                for (int end = from + bin; from < end; from++)
                    sum += line[from];
                target[cell] = sum / bin;
            }
        }

        return binned;
    }

    /// <summary>Halved until it has no more than so many cells.</summary>
    public Sinogram Binned(int mostCells) => cells > mostCells ? Halved().Binned(mostCells) : this;

    /// <summary>Blurs each view with the binomial weights 1, 4, 6, 4, 1, whose standard deviation is one cell.</summary>
    public Sinogram Smoothed()
    {
        var smooth = new Sinogram(new float[values.Length], cells);
        float[] padded = new float[cells + 4];
        ReadOnlySpan<float> weights = [1 / 16f, 4 / 16f, 6 / 16f, 4 / 16f, 1 / 16f];
        for (int view = 0; view < Views; view++)
        {
            View(view).CopyTo(padded.AsSpan(2));
            (padded[0], padded[1], padded[^2], padded[^1]) = (padded[2], padded[2], padded[^3], padded[^3]);
            for (int tap = 0; tap < weights.Length; tap++)
                Spans.MultiplyAdd(padded.AsSpan(tap, cells), weights[tap], smooth.View(view), smooth.View(view));
        }

        return smooth;
    }

    /// <summary>
    /// Whether neighbouring cells are alike, as in the shadow of any object. Nothing should be inferred from data that are
    /// blank, random or tiny.
    /// </summary>
    public bool ShowsObject()
    {
        // Among this many random values, so high a likeness lies five standard deviations from chance.
        const int LeastCells = 16, LeastValues = 256, MostViews = 64;
        const double MostMismatch = 0.7;

        var neighbours = new MismatchMeter();
        (double high, double low) = TypicalExtremes();
        double Tamed(int view, int cell) =>
            high > low ? Math.Clamp(this[view, cell], 2 * low - high, 2 * high - low) : this[view, cell];
        foreach (int view in Compute.Spread(MostViews, Views))
        {
            for (int cell = 1; cell < cells; cell++)
                neighbours.Add(Tamed(view, cell - 1), Tamed(view, cell));
        }

        return cells >= LeastCells && values.Length >= LeastValues && neighbours.Mismatch < MostMismatch;
    }
}
