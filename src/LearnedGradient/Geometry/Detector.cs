namespace LearnedGradient;

/// <summary>A row of cells. Cell k sits at <c>u = (k - Center) * Spacing</c>.</summary>
public sealed record Detector
{
    /// <summary>Creates a detector. <paramref name="center"/> defaults to the middle, <c>(count - 1) / 2</c>.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or there are more than 16384 cells.</exception>
    public Detector(int count, double spacing = 1, double? center = null)
    {
        Count = Require.InRange(count, 1, Limits.DetectorCells, "number of detector cells");
        Spacing = Require.Positive(spacing, "detector spacing");
        Center = Require.Finite(center ?? (count - 1) / 2.0, "detector center");
    }

    /// <summary>The number of cells.</summary>
    public int Count { get; }

    /// <summary>The distance between neighbouring cells, in the geometry's length unit.</summary>
    public double Spacing { get; }

    /// <summary>The cell, counted from 0 and possibly fractional, onto which the rotation axis projects.</summary>
    public double Center { get; }

    /// <summary>With so many cells made one. Those left over at the end are dropped.</summary>
    internal Detector Binned(int cells) => new(Count / cells, Spacing * cells, (Center - (cells - 1) / 2.0) / cells);

    internal double Position(double cell) => (cell - Center) * Spacing;
}
