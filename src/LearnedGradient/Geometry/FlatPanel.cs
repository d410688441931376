namespace LearnedGradient;

/// <summary>
/// A cone beam's detector. With v along the rotation axis, u across it and the roll r, the point (u, v) falls on column
/// <c>Center + (u cos r + v sin r) / Spacing</c> of row <c>CenterRow + (v cos r - u sin r) / RowSpacing</c>.
/// </summary>
public sealed record FlatPanel
{
    /// <summary>Creates a panel. By default its pixels are square, and the central ray meets its middle.</summary>
    /// <exception cref="ArgumentException">
    /// A size is not positive, there are more than 16384 columns or rows, or the roll is over 15 degrees.
    /// </exception>
    public FlatPanel(
        int count, int rows, double spacing = 1, double? center = null, double? rowSpacing = null, double? centerRow = null,
        double rollDegrees = 0)
    {
        Row = new Detector(count, spacing, center);
        Rows = Require.InRange(rows, 1, VolumeLimits.DetectorRows, "number of detector rows");
        RowSpacing = Require.Positive(rowSpacing ?? spacing, "spacing of the detector rows");
        CenterRow = Require.Finite(centerRow ?? (rows - 1) / 2.0, "central row");
        RollDegrees = Math.Abs(rollDegrees) <= VolumeLimits.RollDegrees
            ? rollDegrees
            : throw new ArgumentException(
                $"The detector's roll must be within {VolumeLimits.RollDegrees} degrees of zero, but is {rollDegrees}. " +
                "If the rotation axis is horizontal, transpose the projections.");
    }

    /// <summary>The number of detector columns.</summary>
    public int Count => Row.Count;

    /// <summary>The pitch of the detector pixels along a row, in the geometry's length unit.</summary>
    public double Spacing => Row.Spacing;

    /// <summary>The column, counted from 0 and possibly fractional, that the central ray meets.</summary>
    public double Center => Row.Center;

    /// <summary>The number of rows.</summary>
    public int Rows { get; }

    /// <summary>The distance between neighbouring rows, in the geometry's length unit.</summary>
    public double RowSpacing { get; }

    /// <summary>The row, counted from 0 and possibly fractional, that the central ray meets.</summary>
    public double CenterRow { get; }

    /// <summary>The panel's rotation about the central ray, in degrees.</summary>
    public double RollDegrees { get; }

    /// <summary>The cells of one row.</summary>
    internal Detector Row { get; }

    internal (double Row, double Cell) Locate(double u, double v)
    {
        (double sin, double cos) = double.SinCosPi(RollDegrees / 180);
        return (CenterRow + (v * cos - u * sin) / RowSpacing, Center + (u * cos + v * sin) / Spacing);
    }

    internal FlatPanel With(double? center = null, double? centerRow = null, double? rollDegrees = null) =>
        new(Count, Rows, Spacing, center ?? Center, RowSpacing, centerRow ?? CenterRow, rollDegrees ?? RollDegrees);

    /// <summary>Blocks of cells merged into one. Those left over at the ends of the rows and columns are dropped.</summary>
    internal FlatPanel Binned(int rows, int cells) => new(
        Count / cells, Rows / rows, Spacing * cells, (Center - (cells - 1) / 2.0) / cells,
        RowSpacing * rows, (CenterRow - (rows - 1) / 2.0) / rows, RollDegrees);
}
