namespace LearnedGradient;

/// <summary>One row of detector pixels. Column k lies at <c>u = (k - Center) * Spacing</c>.</summary>
public sealed record Detector
{
    /// <summary>Creates a detector. <paramref name="center"/> defaults to the middle, <c>(count - 1) / 2</c>.</summary>
    /// <exception cref="ArgumentException">A size is not positive, or there are more than 16384 columns.</exception>
    public Detector(int count, double spacing = 1, double? center = null)
    {
        Count = Require.InRange(count, 1, Limits.DetectorCells, "number of detector columns");
        Spacing = Require.Positive(spacing, "detector spacing");
        Center = Require.Finite(center ?? (count - 1) / 2.0, "detector center");
    }

    /// <summary>The number of detector columns.</summary>
    public int Count { get; }

    /// <summary>The pitch of the detector pixels, in the geometry's length unit.</summary>
    public double Spacing { get; }

    /// <summary>
    /// The center of rotation: the column, counted from 0 and possibly fractional, onto which the axis projects.
    /// </summary>
    public double Center { get; }

    /// <summary>With so many cells made one. Those left over at the end are dropped.</summary>
    internal Detector Binned(int cells) => new(Count / cells, Spacing * cells, (Center - (cells - 1) / 2.0) / cells);

    internal double Position(double cell) => (cell - Center) * Spacing;
}
