namespace LearnedGradient.Kernels;

/// <summary>
/// A ray as Joseph's method walks it: one step for each row, or for each column if the ray is nearer to horizontal.
/// </summary>
/// <param name="Flat">Whether the ray steps through columns.</param>
/// <param name="Start">The fractional column (row, if flat) at step 0.</param>
/// <param name="Slope">The change of that position in a step, from -1 to 1.</param>
/// <param name="StepLength">The length of a step, in the geometry's length unit.</param>
/// <param name="Gap">The pixels to the next cell's ray along a row (column, if flat), at the depth of the axis.</param>
internal readonly record struct JosephRay(bool Flat, double Start, double Slope, double StepLength, double Gap)
{
    public static JosephRay Trace(ScanGeometry geometry, double sin, double cos, int cell)
    {
        // The ray passes the axis at distance s along the detector's direction, and leans outward if the beam diverges.
        ImageGrid grid = geometry.Image;
        double s = geometry.Detector.Position(cell) / geometry.Magnification;
        double lean = s * geometry.Divergence;
        (double dx, double dy) = (lean * cos - sin, lean * sin + cos);
        (double column, double row) = ((s * cos - grid.X(0)) / grid.PixelSize, (grid.Y(0) - s * sin) / grid.PixelSize);

        bool flat = Math.Abs(dx) > Math.Abs(dy);
        double slope = flat ? -dy / dx : -dx / dy;
        double start = flat ? row - slope * column : column - slope * row;
        double gap = geometry.SpacingAtAxis / (grid.PixelSize * Math.Abs(flat ? dx : dy));
        return new JosephRay(flat, start, slope, grid.PixelSize * Math.Sqrt(1 + slope * slope), gap);
    }

    /// <summary>The steps at which the ray passes within <paramref name="reach"/> columns of a pixel.</summary>
    public (int First, int Last)? RowsCrossed(int rows, int columns, double reach = 1)
    {
        double slope = Math.Abs(Slope) < 1e-12 ? 1e-12 : Slope;
        (double enter, double leave) = ((-reach - Start) / slope, (columns - 1 + reach - Start) / slope);
        (double first, double last) = (Math.Max(Math.Min(enter, leave), 0), Math.Min(Math.Max(enter, leave), rows - 1));
        return first <= last ? ((int)first, (int)last) : null;
    }
}
