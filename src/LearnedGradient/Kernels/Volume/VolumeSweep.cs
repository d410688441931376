using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// A block of voxel columns that stays in the cache while the views pass. They lie as <c>[row, column, slice]</c>.
/// </summary>
internal readonly record struct Tile(int Top, int Left, int Rows, int Columns);

/// <summary>
/// How one tile and one view <c>[cell, detector row]</c> exchange values. Each direction adds to its target, and is the
/// other's transpose.
/// </summary>
internal abstract unsafe class VolumeSweep(UprightScan scan)
{
    public UprightScan Scan => scan;

    /// <summary>The floats from one column of voxels to the next.</summary>
    public int VoxelPitch { get; } = Pitch(scan.Slices);

    /// <summary>The floats from one column of cells to the next.</summary>
    public int CellPitch { get; } = Pitch(scan.DetectorRows);

    /// <summary><c>blend</c> is as <see cref="ColumnPair.Read{T}"/> wants it.</summary>
    public abstract void Visit<T>(Tile tile, float* voxels, int view, float* cells, float* blend, bool toVolume)
        where T : unmanaged, ISimd<T>;

    /// <summary>Multiplies each ray of a view by a factor that <see cref="Visit"/> leaves out.</summary>
    public virtual void Weigh(int view, float* cells)
    {
    }

    /// <summary>
    /// An odd number of cache lines, so that the same slice of many columns does not crowd into a few cache sets.
    /// </summary>
    private static int Pitch(int length) => (Compute.DivideUp(length, ColumnPair.Alignment) | 1) * ColumnPair.Alignment;
}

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
        int last = (int)MathF.Floor(MathF.Min(seeing.To, Scan.Cells - 1));
        for (int cell = (int)MathF.Ceiling(MathF.Max(seeing.From, 0)); cell <= last; cell++)
        {
            Sheet sheet = map.SheetOf(cell);
            (int firstStep, int steps, int stepPitch, int edge, int width, int pitch) = sheet.Flat == 1
                ? (tile.Left, tile.Columns, VoxelPitch, tile.Top, tile.Rows, tile.Columns * VoxelPitch)
                : (tile.Top, tile.Rows, tile.Columns * VoxelPitch, tile.Left, tile.Columns, VoxelPitch);
            float* rays = cells + (nint)cell * CellPitch;
            for (int step = 0; step < steps; step++)
            {
                // A sample between two tiles is taken in both, each time with one of its two columns.
                float position = sheet.Start + sheet.Slope * (firstStep + step) - edge;
                if (!(position > -1 && position < width))
                    continue;

                float stride = map.Stride(sheet, firstStep + step);
                var comb = new Comb(sheet.LevelAt(firstStep + step) - map.CenterRow * stride, stride, detectorRows);
                var pair = ColumnPair.Around(position, 1, voxels + step * stepPitch, pitch, width, slices);
                if (toVolume)
                    pair.Spread<T>(comb, rays);
                else
                    pair.Read<T>(comb, fade: 1, blend, rays);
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
            Sheet sheet = map.SheetOf(cell);
            for (int row = 0; row < rows; row++)
                cells[row] *= map.StepLength(sheet, row);
        }
    }
}

/// <summary>
/// FDK's back-projector, for panels through the axis: each voxel reads each view by bilinear interpolation, with the weight 1 /
/// depth². The first and last detector row go on for ever, as the projection of a long object does.
/// </summary>
internal sealed unsafe class VoxelSweep(UprightScan scan) : VolumeSweep(scan)
{
    [MethodImpl(Simd.Hot)]
    public override void Visit<T>(Tile tile, float* voxels, int view, float* cells, float* blend, bool toVolume)
    {
        ref readonly ViewMap map = ref Scan.Maps[view];
        (int slices, int detectorRows, int count) = (Scan.Slices, Scan.DetectorRows, Scan.Cells);
        float rowsPerSlice = 1 / map.SlicesPerRow;
        for (int row = tile.Top; row < tile.Top + tile.Rows; row++)
        {
            for (int column = tile.Left; column < tile.Left + tile.Columns; column++, voxels += VoxelPitch)
            {
                float depth = map.Depth.At(row, column), inverse = 1 / depth;
                float position = map.Center + map.Across.At(row, column) * inverse;
                if (!(position > -1 && position < count && depth > ViewMap.LeastDepth))
                    continue;

                float stride = rowsPerSlice * inverse;
                var comb = new Comb(map.CenterRow - map.Level.At(row, column) * stride, stride, slices);
                var pair = ColumnPair.Around(position, inverse * inverse, cells, CellPitch, count, detectorRows);
                if (toVolume)
                    pair.Read<T>(comb, fade: 0, blend, voxels);
                else
                    pair.SpreadWithinEnds(comb, voxels);
            }
        }
    }
}
