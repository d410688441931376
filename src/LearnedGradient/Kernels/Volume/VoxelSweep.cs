using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>
/// FDK's back-projector, for panels through the axis: each voxel reads each view by bilinear interpolation, with the weight 1 /
/// depth². The first and last detector row go on for ever, as the projection of a long object does.
/// </summary>
internal sealed unsafe class VoxelSweep(UprightScan scan) : VolumeSweep(scan)
{
    public override void Visit<T>(Tile tile, float* voxels, int view, float* cells, float* blend, bool toVolume)
    {
        if (toVolume)
            BackProject<T>(tile, voxels, view, cells, blend);
        else
            Project(tile, voxels, view, cells);
    }

    [MethodImpl(Simd.Hot)]
    private void BackProject<T>(Tile tile, float* voxels, int view, float* cells, float* blend)
        where T : unmanaged, ISimd<T>
    {
        ref readonly ViewMap map = ref Scan.Maps[view];
        var source = new ColumnReads.Source(cells, Scan.Cells, Scan.DetectorRows, CellPitch);
        Span<float> next = view + 1 < Scan.Maps.Length ? Seen(tile, view + 1, cells + (nint)Scan.Cells * CellPitch) : [];
        int ahead = next.Length / tile.Rows;
        Unsafe.SkipInit(out ColumnReads reads);
        for (int row = tile.Top; row < tile.Top + tile.Rows; row++, voxels += tile.Columns * VoxelPitch)
        {
            Prefetch(next.Slice((row - tile.Top) * ahead, ahead));
            for (int first = 0; first < tile.Columns; first += T.Count)
            {
                T column = Lanes.Indices<T>() + T.Broadcast(tile.Left + first);
                T depth = At(map.Depth, row, column), least = T.Broadcast(ViewMap.LeastDepth);
                T inverse = Lanes.Reciprocal(Lanes.Max(depth, least)), stride = T.Broadcast(1 / map.SlicesPerRow) * inverse;

                // Behind the source the weight is negative or zero, which leaves the read out.
                T weight = Lanes.Min(inverse * inverse, (depth - least) * T.Broadcast(float.MaxValue / 4));
                T position = T.Broadcast(map.Center) + At(map.Across, row, column) * inverse;
                T start = T.Broadcast(map.CenterRow) - At(map.Level, row, column) * stride;
                reads.Set(first, source, position, weight, start, stride, Scan.Slices);
            }

            Extent columns = Extent.Of(tile.Left, tile.Columns).Overlap(Scan.Field?[row] ?? new(0, Scan.Columns));
            reads.Run<T>(columns.Shifted(-tile.Left), source, sourceStep: 0, voxels, VoxelPitch, Scan.Slices, fade: 0, blend);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static T At<T>(in Affine function, int row, T column)
        where T : unmanaged, ISimd<T> => Along(column, function.Corner + function.PerRow * row, function.PerColumn);

    /// <summary>The transpose. Only FDK's derivative needs it, so it is plain.</summary>
    private void Project(Tile tile, float* voxels, int view, float* cells)
    {
        ViewMap map = Scan.Maps[view];
        for (int row = tile.Top; row < tile.Top + tile.Rows; row++)
        {
            for (int column = tile.Left; column < tile.Left + tile.Columns; column++, voxels += VoxelPitch)
            {
                float depth = map.Depth.At(row, column), inverse = 1 / depth, stride = 1 / map.SlicesPerRow * inverse;
                float position = map.Center + map.Across.At(row, column) * inverse;
                if (position > -1 && position < Scan.Cells && depth > ViewMap.LeastDepth
                    && Scan.Field?[row].Contains(column) != false)
                {
                    ColumnPair.Around(position, inverse * inverse, cells, CellPitch, Scan.Cells, Scan.DetectorRows)
                        .SpreadWithinEnds(new(map.CenterRow - map.Level.At(row, column) * stride, stride, Scan.Slices), voxels);
                }
            }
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
