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

    public float[] MeanView()
    {
        double[] sums = new double[cells];
        for (int view = 0; view < Views; view++)
        {
            for (int cell = 0; cell < cells; cell++)
                sums[cell] += this[view, cell];
        }

        return [.. sums.Select(sum => (float)(sum / Views))];
    }

    public double MeanOverViews(Func<int, double> valueAt) => Enumerable.Range(0, Views).Average(valueAt);

    public Sinogram Transposed() => Of(cells, Views, (cell, view) => this[view, cell]);

    /// <summary>Averages pairs of cells, so that cell k lies where <c>2k + 1/2</c> did.</summary>
    public Sinogram Halved() => Of(Views, cells / 2, (view, cell) => (this[view, 2 * cell] + this[view, 2 * cell + 1]) / 2);

    /// <summary>Halved until it has no more than so many cells.</summary>
    public Sinogram Binned(int mostCells) => cells > mostCells ? Halved().Binned(mostCells) : this;

    /// <summary>Blurs each view with the binomial weights 1, 4, 6, 4, 1, whose standard deviation is one cell.</summary>
    public Sinogram Smoothed()
    {
        return Of(Views, cells, (view, cell) => (Pair(view, cell, 2) + 4 * Pair(view, cell, 1) + 6 * this[view, cell]) / 16);

        float Pair(int view, int cell, int reach) =>
            this[view, Math.Max(cell - reach, 0)] + this[view, Math.Min(cell + reach, cells - 1)];
    }

    /// <summary>
    /// Whether neighbouring cells are alike, as in the shadow of any object. Nothing should be inferred from data that are
    /// blank, random or tiny.
    /// </summary>
    public bool ShowsObject()
    {
        // Among this many random values, so high a likeness lies five standard deviations from chance.
        const int LeastCells = 16, LeastValues = 256;
        const double MostMismatch = 0.7;

        var neighbours = new MismatchMeter();
        for (int view = 0; view < Views; view++)
        {
            for (int cell = 1; cell < cells; cell++)
                neighbours.Add(this[view, cell - 1], this[view, cell]);
        }

        return cells >= LeastCells && values.Length >= LeastValues && neighbours.Mismatch < MostMismatch;
    }
}
