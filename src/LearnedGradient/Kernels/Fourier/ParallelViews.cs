namespace LearnedGradient.Kernels;

/// <summary>Fills a view's cells, or takes them. Threads call it for different views at once.</summary>
internal delegate void ViewAccess(int view, Span<float> cells);

/// <summary>A parallel scan without the limits of a <see cref="ScanGeometry"/>, which a rebinned fan may exceed.</summary>
/// <param name="Radians">The angle of each view.</param>
/// <param name="Cells">The number of cells.</param>
/// <param name="Spacing">The distance between cells.</param>
/// <param name="Center">The cell onto which the axis projects.</param>
/// <param name="Image">The pixels.</param>
internal sealed record ParallelViews(double[] Radians, int Cells, double Spacing, double Center, ImageGrid Image)
{
    /// <summary>The size of the sinogram.</summary>
    public int Floats => checked(Radians.Length * Cells);

    public static ParallelViews Of(ScanGeometry geometry) => new(
        [.. geometry.Angles.Select(double.DegreesToRadians)],
        geometry.Detector.Count,
        geometry.SpacingAtAxis,
        geometry.Detector.Center,
        geometry.Image);

    /// <summary>The fewest cells after which a view may repeat, if no shadow is to wrap round onto the detector.</summary>
    public double Period(Footprint footprint) =>
        Math.Max(Cells, Math.Max(Center, Cells - 1 - Center) + (Image.Radius + footprint.Reach) / Spacing);
}
