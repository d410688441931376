using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>
/// A block of voxel columns that stays in the cache while the views pass. They lie as <c>[row, column, slice]</c>.
/// </summary>
internal readonly record struct Tile(int Top, int Left, int Rows, int Columns)
{
    /// <summary>16 x 16 columns of 512 slices take half of a megabyte of cache, and a row is one cache line of the volume.</summary>
    public const int Side = 16;
}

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

    /// <summary><c>blend</c> is as <see cref="ColumnRead.Run{T}"/> wants it.</summary>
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
        Span<ColumnRead> reads = stackalloc ColumnRead[Tile.Side];
        int last = (int)MathF.Floor(MathF.Min(seeing.To, Scan.Cells - 1));
        for (int cell = (int)MathF.Ceiling(MathF.Max(seeing.From, 0)); cell <= last; cell++)
        {
            Sheet sheet = map.SheetOf(cell);
            (int firstStep, int steps, int stepPitch, int edge, int width, int pitch) = sheet.Flat == 1
                ? (tile.Left, tile.Columns, VoxelPitch, tile.Top, tile.Rows, tile.Columns * VoxelPitch)
                : (tile.Top, tile.Rows, tile.Columns * VoxelPitch, tile.Left, tile.Columns, VoxelPitch);
            float* rays = cells + (nint)cell * CellPitch;
            int count = 0;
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
                    reads[count++] = pair.Read(comb, rays);
            }

            ColumnRead.Run<T>(reads[..count], slices, fade: 1, blend);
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
        Span<ColumnRead> reads = stackalloc ColumnRead[Tile.Side];
        Span<float> next = toVolume && view + 1 < Scan.Maps.Length ? Seen(tile, view + 1, cells + (nint)count * CellPitch) : [];
        for (int row = tile.Top; row < tile.Top + tile.Rows; row++)
        {
            int ready = 0;
            Prefetch(next[((row - tile.Top) * (next.Length / tile.Rows))..][..(next.Length / tile.Rows)]);
            Extent columns = Extent.Of(tile.Left, tile.Columns).Overlap(Scan.Field?[row] ?? new(0, Scan.Columns));
            for (int column = columns.First; column < columns.End; column++)
            {
                float* own = voxels + ((row - tile.Top) * tile.Columns + column - tile.Left) * VoxelPitch;
                float depth = map.Depth.At(row, column), inverse = 1 / depth;
                float position = map.Center + map.Across.At(row, column) * inverse;
                if (!(position > -1 && position < count && depth > ViewMap.LeastDepth))
                    continue;

                float stride = rowsPerSlice * inverse;
                var comb = new Comb(map.CenterRow - map.Level.At(row, column) * stride, stride, slices);
                var pair = ColumnPair.Around(position, inverse * inverse, cells, CellPitch, count, detectorRows);
                if (toVolume)
                    reads[ready++] = pair.Read(comb, own);
                else
                    pair.SpreadWithinEnds(comb, own);
            }

            ColumnRead.Run<T>(reads[..ready], detectorRows, fade: 0, blend);
        }
    }

    /// <summary>A tile meets each view once, so without this it would wait for memory at the start of each.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Prefetch(Span<float> values)
    {
        for (int i = 0; Sse.IsSupported && i < values.Length; i += ColumnPair.Alignment)
            Sse.Prefetch1(Unsafe.AsPointer(ref values[i]));
    }

    /// <summary>The columns of a view on which a tile falls.</summary>
    private Span<float> Seen(Tile tile, int view, float* cells)
    {
        CellSpan seeing = Scan.Maps[view].CellsSeeing(tile.Top, tile.Left, tile.Top + tile.Rows, tile.Left + tile.Columns);
        int first = (int)Math.Clamp(seeing.From, 0, Scan.Cells), end = (int)Math.Clamp(seeing.To + 1, first, Scan.Cells);
        return new(cells + (nint)first * CellPitch, Math.Min(end - first, 4 * Tile.Side) * CellPitch);
    }
}
