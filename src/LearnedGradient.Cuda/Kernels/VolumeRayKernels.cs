using ILGPU;
using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>Joseph's method for a volume and upright panels, and its transpose.</summary>
internal static class VolumeRayKernels
{
    /// <summary>A thread for each ray.</summary>
    public static void ProjectVolumeRays(
        Index1D index, ScanShape shape, ArrayView<ViewMap> maps, ArrayView<float> volume, ArrayView<float> data)
    {
        ViewMap map = maps[index.X / shape.Cells % shape.Views];
        Sheet sheet = map.SheetOf(index.X % shape.Cells);
        int detectorRow = index.X / shape.Rays, slices = volume.IntLength / shape.Pixels;
        int steps = sheet.Flat > 0 ? shape.Columns : shape.Rows, width = sheet.Flat > 0 ? shape.Rows : shape.Columns;
        int stepPitch = sheet.Flat > 0 ? 1 : shape.Columns, pitch = sheet.Flat > 0 ? shape.Columns : 1;
        float sum = 0;
        for (int step = 0; step < steps; step++)
        {
            float position = sheet.Start + sheet.Slope * step;
            float height = sheet.LevelAt(step) + (detectorRow - map.CenterRow) * map.Stride(sheet, step);
            Interval beside = Interval.Indices(width).From(position - 1).To(position + 1);
            Interval around = Interval.Indices(slices).From(height - 1).To(height + 1);
            for (int slice = around.First; slice <= around.Last; slice++)
            {
                for (int i = beside.First; i <= beside.Last; i++)
                {
                    float weight = Interpolation.Weight(slice, height) * Interpolation.Weight(i, position);
                    sum += weight * volume[slice * shape.Pixels + step * stepPitch + i * pitch];
                }
            }
        }

        data[index] = sum * map.StepLength(sheet, detectorRow);
    }

    /// <summary>A thread for each voxel, which visits the rays that pass within a voxel of it.</summary>
    public static void BackProjectVolumeRays(
        Index1D index, ScanShape shape, ArrayView<ViewMap> maps, ArrayView<float> data, ArrayView<float> volume)
    {
        int slice = index.X / shape.Pixels, row = index.X / shape.Columns % shape.Rows, column = index.X % shape.Columns;
        int detectorRows = data.IntLength / shape.Rays;
        float sum = 0;
        for (int view = 0; view < shape.Views; view++)
        {
            ViewMap map = maps[view];
            CellSpan seeing = map.CellsSeeing(row - 1, column - 1, row + 1, column + 1);
            Interval cells = Interval.Indices(shape.Cells).From(seeing.From).To(seeing.To);
            for (int cell = cells.First; cell <= cells.Last; cell++)
            {
                Sheet sheet = map.SheetOf(cell);
                int step = sheet.Flat > 0 ? column : row;
                float beside = Interpolation.Weight(sheet.Flat > 0 ? row : column, sheet.Start + sheet.Slope * step);
                float stride = map.Stride(sheet, step), level = sheet.LevelAt(step);
                float middle = map.CenterRow + (slice - level) / stride;
                Interval rays = Interval.Indices(detectorRows).From(middle - 1 / stride).To(middle + 1 / stride);
                for (int ray = rays.First; ray <= rays.Last; ray++)
                {
                    float weight = beside * Interpolation.Weight(slice, level + (ray - map.CenterRow) * stride);
                    sum += weight * map.StepLength(sheet, ray) * data[ray * shape.Rays + view * shape.Cells + cell];
                }
            }
        }

        volume[index] = sum;
    }
}
