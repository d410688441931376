namespace LearnedGradient.Cuda;

/// <summary>One view as functions of the pixel, which falls <c>Across / Depth</c> cells from the detector's centre.</summary>
/// <param name="Across"><c>x cos t + y sin t</c>, in cells as seen at the axis.</param>
/// <param name="Depth">The distance from the source along the central ray, over that of the axis; 1 for parallel rays.</param>
internal readonly record struct View(Plane Across, Plane Depth)
{
    /// <summary>The same view of the transposed image.</summary>
    public View Transposed => new(Across.Transposed, Depth.Transposed);

    public static View At(ScanGeometry geometry, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 180);
        return new View(
            Plane.Over(geometry.Image, 0, cos / geometry.SpacingAtAxis, sin / geometry.SpacingAtAxis),
            Plane.Over(geometry.Image, 1, -sin * geometry.Divergence, cos * geometry.Divergence));
    }

    /// <summary>Zero along the ray <paramref name="offset"/> cells from the centre, and positive towards later cells.</summary>
    public Plane Beyond(float offset) => new(
        Across.Corner - offset * Depth.Corner,
        Across.PerRow - offset * Depth.PerRow,
        Across.PerColumn - offset * Depth.PerColumn);
}

/// <summary>An affine function of a pixel's row and column.</summary>
internal readonly record struct Plane(float Corner, float PerRow, float PerColumn)
{
    public Plane Transposed => new(Corner, PerColumn, PerRow);

    /// <summary>The largest change from a pixel to one of its four neighbours.</summary>
    public float LargestStep => MathF.Max(MathF.Abs(PerRow), MathF.Abs(PerColumn));

    /// <summary><c>constant + perX x + perY y</c>.</summary>
    public static Plane Over(ImageGrid grid, double constant, double perX, double perY) => new(
        (float)(constant + perX * grid.X(0) + perY * grid.Y(0)), (float)(-perY * grid.PixelSize), (float)(perX * grid.PixelSize));

    public float At(int row, int column) => Corner + PerColumn * column + PerRow * row;
}
