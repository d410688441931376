namespace LearnedGradient;

/// <summary>The pixels of a detector, apart from where they lie in space.</summary>
/// <param name="Rows">The number of rows.</param>
/// <param name="Columns">The number of columns.</param>
/// <param name="OriginRow">The fractional row of each view's <see cref="ViewVectors.Origin"/>.</param>
/// <param name="OriginColumn">Its fractional column.</param>
internal readonly record struct PixelLattice(int Rows, int Columns, double OriginRow, double OriginColumn)
{
    // Enough to follow the bow of a curved detector's edge to a fraction of a pixel.
    private const int PointsOnArc = 17;

    public static PixelLattice Centered(int rows, int columns) => new(rows, columns, (rows - 1) / 2.0, (columns - 1) / 2.0);

    /// <summary>A rectangle of the same lattice. It may reach beyond the detector.</summary>
    public PixelLattice Part(Extent rows, Extent columns) =>
        new(rows.Count, columns.Count, OriginRow - rows.First, OriginColumn - columns.First);

    /// <summary>Blocks of pixels merged into one. Those left over at the ends of the rows and columns are dropped.</summary>
    public PixelLattice Binned(int rows, int columns) => new(
        Rows / rows, Columns / columns, (OriginRow - (rows - 1) / 2.0) / rows, (OriginColumn - (columns - 1) / 2.0) / columns);

    /// <summary>The point of a view's detector at a fractional pixel.</summary>
    public Vector3D Point(ViewVectors view, double row, double column) => view.Point(row - OriginRow, column - OriginColumn);

    /// <summary>Points whose rays enclose those to all pixel centres, and to so many more pixels around them.</summary>
    public IEnumerable<Vector3D> Outline(ViewVectors view, double margin = 0)
    {
        int points = view.IsCurved ? PointsOnArc : 2;
        for (int point = 0; point < points; point++)
        {
            double column = point * (Columns - 1 + 2 * margin) / (points - 1) - margin;
            yield return Point(view, -margin, column);
            yield return Point(view, Rows - 1 + margin, column);
        }
    }
}
