using ILGPU;

namespace LearnedGradient.Cuda;

/// <summary>Joseph's projector and its transpose. Both take their weights from one table of rays.</summary>
internal static class RayDrivenKernels
{
    /// <summary>
    /// A thread for each ray. Neighbours walk the rows in step, so their reads coalesce; flat rays read the transposed image
    /// for the same reason.
    /// </summary>
    public static void ProjectRays(
        Index1D index, ScanShape shape, ArrayView<Ray> rays,
        ArrayView<float> images, ArrayView<float> transposed, ArrayView<float> sinograms)
    {
        Ray ray = rays[index.X % shape.Rays];
        int corner = index.X / shape.Rays * shape.Pixels;
        sinograms[index] = ray.Flat
            ? Integrate(ray, transposed, corner, shape.Columns, shape.Rows)
            : Integrate(ray, images, corner, shape.Rows, shape.Columns);
    }

    /// <summary>A thread for each pixel, which gathers from the few rays of each view that pass within a pixel of it.</summary>
    public static void BackProjectRays(
        Index1D index, ScanShape shape, ArrayView<Ray> rays, ArrayView<View> views,
        ArrayView<float> sinograms, ArrayView<float> images)
    {
        int row = index.X / shape.Columns % shape.Rows, column = index.X % shape.Columns;
        int sinogram = index.X / shape.Pixels * shape.Rays;
        float sum = 0;
        for (int view = 0; view < shape.Views; view++)
        {
            Interval cells = CellsNear(views[view], shape, row, column);
            for (int cell = cells.First; cell <= cells.Last; cell++)
            {
                int element = view * shape.Cells + cell;
                Ray ray = rays[element];
                float weight = Interpolation.Weight(ray.Flat ? row : column, ray.Crossing(ray.Flat ? column : row));
                sum += weight * ray.StepLength * sinograms[sinogram + element];
            }
        }

        images[index] = sum;
    }

    private static float Integrate(Ray ray, ArrayView<float> pixels, int corner, int rows, int columns)
    {
        float sum = 0;
        for (int row = 0; row < rows; row++)
            sum += Interpolation.Read(pixels, corner + row * columns, columns, ray.Crossing(row));
        return sum * ray.StepLength;
    }

    /// <summary>
    /// A ray samples the pixels at which its <see cref="View.Beyond"/> is within one step of zero. That step is convex in the
    /// cell, so the detector's two ends bound it.
    /// </summary>
    private static Interval CellsNear(View view, ScanShape shape, int row, int column)
    {
        float reach = MathF.Max(view.Beyond(-shape.Center).LargestStep, view.Beyond(shape.Cells - 1 - shape.Center).LargestStep);
        float across = view.Across.At(row, column), inverse = 1 / view.Depth.At(row, column);
        return Interval.Indices(shape.Cells)
            .From((across - reach) * inverse + shape.Center)
            .To((across + reach) * inverse + shape.Center);
    }
}
