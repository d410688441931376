namespace LearnedGradient.Kernels;

/// <summary>
/// One of the eight symmetries of a square: mirror x if <paramref name="Mirrored"/>, then turn anticlockwise. Projecting the
/// image <c>p => image(s(p))</c> along a line equals projecting the image itself along <c>s(line)</c>.
/// </summary>
internal readonly record struct Symmetry(int QuarterTurns, bool Mirrored)
{
    /// <summary>Whether x and y change places, which only a square image allows.</summary>
    public bool SwapsAxes => QuarterTurns % 2 == 1;

    /// <summary>The angle to which a view is carried. A mirror also reverses the detector.</summary>
    public double Map(double degrees) => (Mirrored ? -degrees : degrees) + 90 * QuarterTurns;

    /// <summary>The row-major index to which a pixel is carried. It is affine in row and column.</summary>
    public int Map(int row, int column, ImageGrid grid)
    {
        // Doubled coordinates about the centre stay whole numbers.
        (int x, int y) = (2 * column - (grid.Columns - 1), grid.Rows - 1 - 2 * row);
        if (Mirrored)
            x = -x;
        for (int turn = 0; turn < QuarterTurns; turn++)
            (x, y) = (-y, x);
        return (grid.Rows - 1 - y) / 2 * grid.Columns + (x + grid.Columns - 1) / 2;
    }
}
