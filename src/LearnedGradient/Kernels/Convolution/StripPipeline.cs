namespace LearnedGradient.Kernels;

/// <summary>
/// Takes a strip of rows through all layers at once, four rows at a time, so that a layer's output is still in cache when
/// the next layer reads it. Stage 0 is the input and stage k the output of the k-th convolution. Each stage starts one row
/// below the stage before it, so that a group of four rows needs exactly two groups from that stage.
/// </summary>
internal abstract unsafe class StripPipeline : IDisposable
{
    private readonly int top;
    private readonly int bottom;

    protected StripPipeline(int rows, int columns, int top, int bottom, int[] channels)
    {
        (Rows, Columns, this.top, this.bottom) = (rows, columns, top, bottom);
        Rings = [.. channels.Select(count => new RowRing(Scratch, columns, count))];
        Spectra = new ConvolutionLayer.Spectra(Scratch, RowRing.Pad(channels.Max()));
    }

    protected Scratch Scratch { get; } = new();

    protected int Rows { get; }

    protected int Columns { get; }

    protected RowRing[] Rings { get; }

    protected ConvolutionLayer.Spectra Spectra { get; }

    public void Dispose() => Scratch.Dispose();

    public void Run()
    {
        int depth = Rings.Length - 1, groups = Compute.DivideUp(bottom - top, Winograd.Tile);
        for (int step = 0; step < groups + depth; step++)
        {
            for (int stage = 0; stage <= Math.Min(step, depth); stage++)
            {
                // Groups past the strip's end only feed later stages; the next strip computes them too, and owns them.
                int group = step - stage, first = top - (depth - stage) + group * Winograd.Tile;
                bool owned = group < groups || bottom == Rows;
                if (stage > 0 && first < Rows)
                    Convolve(stage, first, owned);

                for (int row = first; row < first + Winograd.Tile; row++)
                {
                    if (Contains(row))
                        Finish(stage, row, owned);
                    Rings[stage].ClearAround(row, Contains(row) ? ColumnsOf(row) : default);
                }
            }
        }
    }

    protected bool Contains(int row) => row >= 0 && row < Rows;

    /// <summary>The columns of a row that the layers work on. To them the others lie beyond the image.</summary>
    protected virtual Extent ColumnsOf(int row) => new(0, Columns);

    /// <summary>The tiles that hold those of four rows.</summary>
    protected Extent TilesOf(int top)
    {
        (int first, int end) = (Columns, 0);
        for (int row = Math.Max(top, 0); row < Math.Min(top + Winograd.Tile, Rows); row++)
        {
            if (ColumnsOf(row) is { Count: > 0 } run)
                (first, end) = (Math.Min(first, run.First), Math.Max(end, run.End));
        }

        return new(first / Winograd.Tile, Compute.DivideUp(end, Winograd.Tile));
    }

    /// <summary>Fills four rows of a stage from the stage before it.</summary>
    protected abstract void Convolve(int stage, int top, bool owned);

    /// <summary>Loads, activates or stores one row of a stage.</summary>
    protected abstract void Finish(int stage, int row, bool owned);
}
