namespace LearnedGradient;

/// <summary>A grid that holds the whole object, and has the wanted grid as its middle.</summary>
internal static class WholeGrid
{
    /// <summary>
    /// The first that will do of the geometry's own grid, one as wide as the detector, and one for the whole field. The grid's
    /// middle lies <paramref name="eccentricity"/> from the axis, so it needs that much more on every side.
    /// </summary>
    public static ImageGrid For(ScanGeometry geometry, ProjectionSupport support, double eccentricity = 0)
    {
        if (Holds(geometry.Image))
            return geometry.Image;
        ImageGrid usual = Around(geometry, eccentricity + geometry.Detector.Count * geometry.SpacingAtAxis / 2);
        return Holds(usual) ? usual : Around(geometry, eccentricity + geometry.FieldOfView);

        bool Holds(ImageGrid grid) => 2 * (int)Math.Ceiling(eccentricity / grid.PixelSize) is var lost
            && lost < Math.Min(grid.Rows, grid.Columns)
            && support.IsWithin(new ImageGrid(grid.Rows - lost, grid.Columns - lost, grid.PixelSize));
    }

    /// <summary>The wanted part of a batch of images.</summary>
    public static Tensor Cut(Tensor images, ImageGrid whole, ImageGrid wanted)
    {
        if (whole.PixelSize == wanted.PixelSize)
        {
            return images.narrow(1, (whole.Rows - wanted.Rows) / 2, wanted.Rows)
                .narrow(2, (whole.Columns - wanted.Columns) / 2, wanted.Columns).contiguous();
        }

        Tensor Places(int count, int of) =>
            (arange(count, ScalarType.Float32, images.device) - (count - 1) / 2.0) * (wanted.PixelSize / whole.PixelSize)
            + (of - 1) / 2.0;
        Tensor columns = ViewResampling.At(images, Places(wanted.Columns, whole.Columns));
        return ViewResampling.At(columns.mT, Places(wanted.Rows, whole.Rows)).mT.contiguous();
    }

    private static ImageGrid Around(ScanGeometry geometry, double radius)
    {
        ImageGrid grid = geometry.Image;
        radius = Math.Min(radius, geometry.WidestRadius - 2 * grid.PixelSize);

        // The same number of pixels on both sides, so that the wanted ones keep their places.
        double Side(int wanted) => wanted + 2 * Math.Max(0, Math.Ceiling(radius / grid.PixelSize - wanted / 2.0 - 1e-6));
        (double rows, double columns) = (Side(grid.Rows), Side(grid.Columns));

        // Pixels far finer than the cells would only cost time, so a strong zoom is interpolated.
        double most = Math.Min(
            Limits.ImageSide, Math.Max(2.5 * 2 * radius / geometry.SpacingAtAxis, Math.Max(grid.Rows, grid.Columns)));
        double coarser = Math.Max(1, Math.Max(rows, columns) / most);
        var around = new ImageGrid(
            Math.Max(1, (int)(rows / coarser)), Math.Max(1, (int)(columns / coarser)), grid.PixelSize * coarser);
        return around.Radius * geometry.Divergence < 1 ? around : grid;
    }
}
