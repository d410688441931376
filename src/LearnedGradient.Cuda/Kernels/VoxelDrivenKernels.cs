using ILGPU;
using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>FDK's back-projector, with the weight 1 / depth² and edge rows that go on for ever, and its transpose.</summary>
internal static class VoxelDrivenKernels
{
    /// <summary>A thread for each voxel. Neighbours read neighbouring cells of one view.</summary>
    public static void BackProjectVoxels(
        Index1D index, ScanShape shape, ArrayView<ViewMap> maps, ArrayView<float> data, ArrayView<float> volume)
    {
        int slice = index.X / shape.Pixels, row = index.X / shape.Columns % shape.Rows, column = index.X % shape.Columns;
        int lastRow = data.IntLength / shape.Rays - 1;
        float sum = 0;
        for (int view = 0; view < shape.Views; view++)
        {
            ViewMap map = maps[view];
            if (map.Depth.At(row, column) <= ViewMap.LeastDepth)
                continue;

            float inverse = 1 / map.Depth.At(row, column), position = map.Center + map.Across.At(row, column) * inverse;
            float height = RowOf(map, slice - map.Level.At(row, column), inverse, lastRow);
            float below = MathF.Floor(height), above = MathF.Ceiling(height);
            float lower = Interpolation.Read(data, (int)below * shape.Rays + view * shape.Cells, shape.Cells, position);
            float upper = Interpolation.Read(data, (int)above * shape.Rays + view * shape.Cells, shape.Cells, position);
            sum += inverse * inverse * (lower + (height - below) * (upper - lower));
        }

        volume[index] = sum;
    }

    /// <summary>A thread for each ray, which sums the voxels that read it: those between the rays of its neighbours.</summary>
    public static void ProjectVoxels(
        Index1D index, ScanShape shape, ArrayView<ViewMap> maps, ArrayView<float> volume, ArrayView<float> data)
    {
        ViewMap map = maps[index.X / shape.Cells % shape.Views];
        int cell = index.X % shape.Cells, ray = index.X / shape.Rays, lastRow = data.IntLength / shape.Rays - 1;
        Affine before = map.Beyond(cell - 1), after = map.Beyond(cell + 1);
        float sum = 0;
        for (int row = 0; row < shape.Rows; row++)
        {
            Interval wedge = Interval.Indices(shape.Columns)
                .WherePositive(before.At(row, 0), before.PerColumn)
                .WherePositive(-after.At(row, 0), -after.PerColumn);
            for (int column = wedge.First; column <= wedge.Last; column++)
            {
                float depth = map.DepthAt(row, column), inverse = depth > ViewMap.LeastDepth ? 1 / depth : 0;
                float reach = map.SlicesPerRow * depth, level = map.Level.At(row, column);
                float weight = inverse * inverse * Interpolation.Weight(cell, map.Center + map.Across.At(row, column) * inverse);
                float middle = level + (ray - map.CenterRow) * reach;
                Interval slices = Interval.Indices(volume.IntLength / shape.Pixels)
                    .From(ray > 0 ? middle - reach : float.MinValue)
                    .To(ray < lastRow ? middle + reach : float.MaxValue);
                for (int slice = slices.First; slice <= slices.Last; slice++)
                {
                    float value = volume[slice * shape.Pixels + row * shape.Columns + column];
                    sum += weight * Interpolation.Weight(ray, RowOf(map, slice - level, inverse, lastRow)) * value;
                }
            }
        }

        data[index] = sum;
    }

    private static float RowOf(ViewMap map, float aboveLevel, float inverseDepth, int lastRow) =>
        MathF.Min(MathF.Max(map.CenterRow + aboveLevel * inverseDepth / map.SlicesPerRow, 0), lastRow);
}
