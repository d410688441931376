using ILGPU;

namespace LearnedGradient.Cuda;

/// <summary>FBP's back-projector, with the weight 1 / depth², and its transpose, which training needs.</summary>
internal static class PixelDrivenKernels
{
    /// <summary>A thread for each pixel. Neighbours read neighbouring cells of one view.</summary>
    public static void BackProjectPixels(
        Index1D index, ScanShape shape, ArrayView<View> views, ArrayView<float> sinograms, ArrayView<float> images)
    {
        int row = index.X / shape.Columns % shape.Rows, column = index.X % shape.Columns;
        int sinogram = index.X / shape.Pixels * shape.Rays;
        float sum = 0;
        for (int view = 0; view < shape.Views; view++)
        {
            View planes = views[view];
            float inverse = 1 / planes.Depth.At(row, column);
            float position = planes.Across.At(row, column) * inverse + shape.Center;
            sum += inverse * inverse * Interpolation.Read(sinograms, sinogram + view * shape.Cells, shape.Cells, position);
        }

        images[index] = sum;
    }

    /// <summary>A thread for each cell. A flat ray works on the transposed image, where it is steep.</summary>
    public static void ProjectPixels(
        Index1D index, ScanShape shape, ArrayView<View> views,
        ArrayView<float> images, ArrayView<float> transposed, ArrayView<float> sinograms)
    {
        View view = views[index.X / shape.Cells % shape.Views];
        int cell = index.X % shape.Cells, corner = index.X / shape.Rays * shape.Pixels;
        Plane ray = view.Beyond(cell - shape.Center);
        sinograms[index] = MathF.Abs(ray.PerRow) > MathF.Abs(ray.PerColumn)
            ? Gather(view.Transposed, cell, shape.Center, transposed, corner, shape.Columns, shape.Rows)
            : Gather(view, cell, shape.Center, images, corner, shape.Rows, shape.Columns);
    }

    /// <summary>Sums the pixels that read a cell: those in the wedge between the rays of its two neighbours.</summary>
    private static float Gather(View view, int cell, float center, ArrayView<float> pixels, int corner, int rows, int columns)
    {
        Plane before = view.Beyond(cell - 1 - center), after = view.Beyond(cell + 1 - center);
        float sum = 0;
        for (int row = 0; row < rows; row++)
        {
            Interval wedge = Interval.Indices(columns)
                .WherePositive(before.At(row, 0), before.PerColumn)
                .WherePositive(-after.At(row, 0), -after.PerColumn);
            for (int column = wedge.First; column <= wedge.Last; column++)
            {
                float inverse = 1 / view.Depth.At(row, column);
                float weight = Interpolation.Weight(cell, view.Across.At(row, column) * inverse + center);
                sum += inverse * inverse * weight * pixels[corner + row * columns + column];
            }
        }

        return sum;
    }
}
