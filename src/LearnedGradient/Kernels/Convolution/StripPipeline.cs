namespace LearnedGradient.Kernels;

/// <summary>
/// Takes a strip of rows through all layers at once, four rows at a time, so that a layer's output is still in cache when
/// the next layer reads it. Level 0 is the input and level k the output of the k-th convolution. Each level starts one row
/// below the level before it, so that a group of four rows needs exactly two groups from that level.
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

    protected int Pixels => Rows * Columns;

    protected RowRing[] Rings { get; }

    protected ConvolutionLayer.Spectra Spectra { get; }

    public void Dispose() => Scratch.Dispose();

    public void Run()
    {
        int depth = Rings.Length - 1, groups = Compute.DivideUp(bottom - top, Winograd.Tile);
        for (int step = 0; step < groups + depth; step++)
        {
            for (int level = 0; level <= Math.Min(step, depth); level++)
            {
                // Groups past the strip's end only feed later levels; the next strip computes them too, and owns them.
                int group = step - level, first = top - (depth - level) + group * Winograd.Tile;
                bool owned = group < groups || bottom == Rows;
                if (level > 0 && first < Rows)
                    Convolve(level, first, owned);

                for (int row = first; row < first + Winograd.Tile; row++)
                {
                    if (Contains(row))
                        Finish(level, row, owned);
                    Rings[level].Clear(row, Contains(row) ? Columns : 0);
                }
            }
        }
    }

    protected bool Contains(int row) => row >= 0 && row < Rows;

    /// <summary>Fills four rows of a level from the level before it.</summary>
    protected abstract void Convolve(int level, int top, bool owned);

    /// <summary>Loads, activates or stores one row of a level.</summary>
    protected abstract void Finish(int level, int row, bool owned);
}
