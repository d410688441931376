using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LearnedGradient.Kernels;

/// <summary>
/// Joseph's method: a ray takes a step for each row or column of the grid, and interpolates across it and along z.
/// </summary>
internal sealed unsafe class RaySweep(UprightScan scan) : VolumeSweep(scan)
{
    [MethodImpl(Simd.Hot)]
    public override void Visit<T>(Tile tile, float* voxels, int view, float* cells, float* blend, bool toVolume)
    {
        ref readonly ViewMap map = ref Scan.Maps[view];
        (int slices, int detectorRows) = (Scan.Slices, Scan.DetectorRows);
        CellSpan seeing = map.CellsSeeing(tile.Top - 1, tile.Left - 1, tile.Top + tile.Rows, tile.Left + tile.Columns);
        Unsafe.SkipInit(out ColumnReads reads);
        int last = (int)MathF.Floor(MathF.Min(seeing.To, Scan.Cells - 1));
        for (int cell = (int)MathF.Ceiling(MathF.Max(seeing.From, 0)); cell <= last; cell++)
        {
            Sheet sheet = map.SheetOf(cell);
            (int firstStep, int steps, int stepPitch, int edge, int width, int pitch) = sheet.Flat == 1
                ? (tile.Left, tile.Columns, VoxelPitch, tile.Top, tile.Rows, tile.Columns * VoxelPitch)
                : (tile.Top, tile.Rows, tile.Columns * VoxelPitch, tile.Left, tile.Columns, VoxelPitch);
            float* rays = cells + (nint)cell * CellPitch;
            if (!toVolume)
            {
                var source = new ColumnReads.Source(voxels, width, slices, pitch);
                for (int first = 0; first < steps; first += T.Count)
                {
                    T step = Lanes.Indices<T>() + T.Broadcast(firstStep + first);
                    T depth = Lanes.Max(Along(step, sheet.Depth, sheet.DepthPerStep), T.Broadcast(ViewMap.LeastDepth));
                    T stride = depth * T.Broadcast(map.SlicesPerRow);
                    T start = Along(step, sheet.Level, sheet.LevelPerStep) - T.Broadcast(map.CenterRow) * stride;
                    T position = Along(step, sheet.Start, sheet.Slope) - T.Broadcast(edge);
                    reads.Set(first, source, position, T.Broadcast(1), start, stride, detectorRows);
                }

                reads.Run<T>(new(0, steps), source, stepPitch, rays, targetStep: 0, detectorRows, fade: 1, blend);
                continue;
            }

            for (int step = 0; step < steps; step++)
            {
                // A sample between two tiles is taken in both, each time with one of its two columns.
                float position = sheet.Start + sheet.Slope * (firstStep + step) - edge;
                if (!(position > -1 && position < width))
                    continue;

                float stride = map.Stride(sheet, firstStep + step);
                var comb = new Comb(sheet.LevelAt(firstStep + step) - map.CenterRow * stride, stride, detectorRows);
                ColumnPair.Around(position, 1, voxels + step * stepPitch, pitch, width, slices).Spread<T>(comb, rays);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void Weigh(int view, float* cells)
    {
        ViewMap map = Scan.Maps[view];
        int rows = Scan.DetectorRows;
        for (int cell = 0; cell < Scan.Cells; cell++, cells += CellPitch)
        {
            // The padding is weighed too.
            StepLengths step = map.StepsOf(map.SheetOf(cell));
            Vector256<float> row = Vector256<float>.Indices - Vector256.Create(map.CenterRow);
            for (int first = 0; first < rows; first += Float8.Count, row += Vector256.Create<float>(Float8.Count))
            {
                Vector256<float> climb = Vector256.Create(step.Climb) + row * step.ClimbPerRow;
                (Vector256.Load(cells + first) * Vector256.Sqrt(Vector256.Create(step.LevelSquared) + climb * climb))
                    .Store(cells + first);
            }
        }
    }
}
