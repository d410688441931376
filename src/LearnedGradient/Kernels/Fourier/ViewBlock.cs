namespace LearnedGradient.Kernels;

/// <summary>A block of a sinogram's views on its way into, or out of, the layout of <see cref="RealLines"/>.</summary>
internal sealed unsafe class ViewBlock
{
    private static readonly int[] LineRows = Transposition.Rows(RealLines.Count);

    private readonly int cells, padded;
    private readonly int[] viewRows;
    private readonly float* views;
    private readonly Fft fft;

    /// <summary>Starts with views of zeros.</summary>
    public ViewBlock(int cells, Fft fft, Scratch scratch)
    {
        // An odd number of cache lines between views keeps them from competing for one cache set.
        (this.cells, this.fft, padded) = (cells, fft, RealLines.Blocks(cells) * Transposition.Side);
        viewRows = Transposition.Rows(padded + 16);
        views = scratch.TakeZeroed(RealLines.Count * (padded + 16));
        Lines = scratch.Take(Math.Max(fft.Floats, padded * RealLines.Count));
    }

    /// <summary>The data of the FFT.</summary>
    public float* Lines { get; }

    public Span<float> this[int view] => new(views + viewRows[view], cells);

    /// <summary>Fills <see cref="Lines"/> with the spectra of the views, which zeros extend.</summary>
    public void Analyze<T>()
        where T : unmanaged, ISimd<T>
    {
        for (int cell = 0; cell < padded; cell += Transposition.Side)
            Transposition.Tile(views + cell, viewRows, Lines + cell * RealLines.Count, LineRows);
        new Span<float>(Lines, fft.Floats)[(cells * RealLines.Count)..].Clear();
        fft.Forward<T>(Lines);
    }

    /// <summary>The transpose of <see cref="Analyze"/>.</summary>
    public void Synthesize<T>()
        where T : unmanaged, ISimd<T>
    {
        fft.Backward<T>(Lines);
        for (int cell = 0; cell < padded; cell += Transposition.Side)
            Transposition.Tile(Lines + cell * RealLines.Count, LineRows, views + cell, viewRows);
    }
}
