namespace LearnedGradient.Tests;

/// <summary>
/// The projectors as scalar loops in double precision, straight from the conventions and sharing no code with the kernels.
/// </summary>
internal static class PlainProjectors
{
    /// <summary>A point on a ray and its unit direction.</summary>
    public static (double X, double Y, double Dx, double Dy) Ray(ScanGeometry geometry, int view, int cell)
    {
        (double sin, double cos) = Math.SinCos(geometry.Angles[view] * Math.PI / 180);
        double u = (cell - geometry.Detector.Center) * geometry.Detector.Spacing;
        if (geometry is not FanBeam fan)
            return (u * cos, u * sin, -sin, cos);

        double d = fan.SourceToDetector, length = double.Hypot(u, d);
        return (fan.SourceToAxis * sin, -fan.SourceToAxis * cos, (u * cos - d * sin) / length, (u * sin + d * cos) / length);
    }

    public static Tensor Joseph(ScanGeometry geometry, Tensor image)
    {
        float[] pixels = image.ToFloats();
        (int rows, int columns, double size) = (geometry.Image.Rows, geometry.Image.Columns, geometry.Image.PixelSize);
        return Table(geometry.Angles.Count, geometry.Detector.Count, (view, cell) =>
        {
            (double x, double y, double dx, double dy) = Ray(geometry, view, cell);
            (double row, double column) = ((rows - 1) / 2.0 - y / size, (columns - 1) / 2.0 + x / size);
            return Math.Abs(dy) >= Math.Abs(dx)
                ? size / Math.Abs(dy) * Enumerable.Range(0, rows)
                    .Sum(r => Lerp(column - (r - row) * dx / dy, columns, c => pixels[r * columns + c]))
                : size / Math.Abs(dx) * Enumerable.Range(0, columns)
                    .Sum(c => Lerp(row - (c - column) * dy / dx, rows, r => pixels[r * columns + c]));
        });
    }

    public static Tensor BackProject(ScanGeometry geometry, Tensor sinogram)
    {
        float[] values = sinogram.ToFloats();
        (ImageGrid grid, Detector detector) = (geometry.Image, geometry.Detector);
        return Table(grid.Rows, grid.Columns, (row, column) => Enumerable.Range(0, geometry.Angles.Count).Sum(view =>
        {
            (double sin, double cos) = Math.SinCos(geometry.Angles[view] * Math.PI / 180);
            (double x, double y) =
                ((column - (grid.Columns - 1) / 2.0) * grid.PixelSize, ((grid.Rows - 1) / 2.0 - row) * grid.PixelSize);
            (double u, double weight) = (x * cos + y * sin, 1);
            if (geometry is FanBeam fan)
            {
                double distance = fan.SourceToAxis - x * sin + y * cos;
                (u, weight) = (fan.SourceToDetector * u / distance, Math.Pow(fan.SourceToAxis / distance, 2));
            }

            return weight * Lerp(
                u / detector.Spacing + detector.Center, detector.Count, cell => values[view * detector.Count + cell]);
        }));
    }

    /// <summary>A Gaussian <c>exp(-r² / 2s²)</c> and its exact sinogram, <c>s sqrt(2π) exp(-d² / 2s²)</c>.</summary>
    public static (Tensor Image, Tensor Sinogram) Blob(ScanGeometry geometry, double x0, double y0, double s)
    {
        ImageGrid grid = geometry.Image;
        Tensor image = Table(grid.Rows, grid.Columns, (row, column) => Bell(double.Hypot(
            (column - (grid.Columns - 1) / 2.0) * grid.PixelSize - x0, ((grid.Rows - 1) / 2.0 - row) * grid.PixelSize - y0)));
        Tensor sinogram = Table(geometry.Angles.Count, geometry.Detector.Count, (view, cell) =>
        {
            (double x, double y, double dx, double dy) = Ray(geometry, view, cell);
            return s * Math.Sqrt(Math.Tau) * Bell((x0 - x) * dy - (y0 - y) * dx);
        });
        return (image, sinogram);

        double Bell(double distance) => Math.Exp(-distance * distance / (2 * s * s));
    }

    public static Tensor Table(int rows, int columns, Func<int, int, double> value) =>
        Tensors.From([.. Enumerable.Range(0, rows * columns).Select(i => (float)value(i / columns, i % columns))], rows, columns);

    private static double Lerp(double position, int count, Func<int, float> value)
    {
        int left = (int)Math.Floor(Math.Clamp(position, -2, count));
        return At(left) * (left + 1 - position) + At(left + 1) * (position - left);

        double At(int index) => index >= 0 && index < count ? value(index) : 0;
    }
}
