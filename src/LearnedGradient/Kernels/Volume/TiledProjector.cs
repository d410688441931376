using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Runs a sweep between a volume <c>[slice, row, column]</c> and data <c>[detector row, view, cell]</c>. It copies the source
/// so that z runs innermost. Each task then owns a part of the target, so the result does not depend on the threads.
/// </summary>
internal sealed unsafe class TiledProjector(VolumeSweep sweep, int vectorWidth)
{
    // The views that share one fetch of a tile from memory.
    private const int MostViewsInGroup = 16;

    private readonly UprightScan scan = sweep.Scan;
    private readonly int views = sweep.Scan.Maps.Length;
    private readonly Tile[] tiles = Tiles(sweep.Scan);

    private nint TileLength => Tile.Side * Tile.Side * sweep.VoxelPitch;

    private nint ViewLength => (nint)scan.Cells * sweep.CellPitch;

    public void Project(float* volume, float* data)
    {
        using var voxels = new Columns(tiles.Length * TileLength);

        // The corners, which lie outside the detector's field, are mostly empty.
        bool[] isEmpty = new bool[tiles.Length];
        Compute.For(tiles.Length, index =>
        {
            float* tile = voxels.Start + index * TileLength;
            MoveTile(tiles[index], volume, tile, pack: true);
            int length = tiles[index].Rows * tiles[index].Columns * sweep.VoxelPitch;
            isEmpty[index] = !new Span<int>(tile, length).ContainsAnyExcept(0);
        });

        // As many groups as keeps each thread equally busy.
        int groups = Math.Min(views, Compute.DivideUp(views, MostViewsInGroup * Compute.Threads) * Compute.Threads);
        Compute.For(groups, group =>
        {
            (int first, int end) = (group * views / groups, (group + 1) * views / groups);
            using Columns cells = new Columns((end - first) * ViewLength).Cleared(), blend = Blend();
            for (int index = 0; index < tiles.Length; index++)
            {
                float* tile = voxels.Start + index * TileLength;
                for (int view = first; view < end && !isEmpty[index]; view++)
                    Visit(index, tile, view, cells.Start + (view - first) * ViewLength, blend, toVolume: false);
            }

            for (int view = first; view < end; view++)
            {
                sweep.Weigh(view, cells.Start + (view - first) * ViewLength);
                MoveView(view, data, cells.Start + (view - first) * ViewLength, pack: false);
            }
        });
    }

    public void BackProject(float* data, float* volume)
    {
        using var cells = new Columns(views * ViewLength);
        Compute.For(views, view =>
        {
            MoveView(view, data, cells.Start + view * ViewLength, pack: true);
            sweep.Weigh(view, cells.Start + view * ViewLength);
        });
        Compute.For(tiles.Length, index =>
        {
            using Columns voxels = new Columns(TileLength).Cleared(), blend = Blend();
            for (int view = 0; view < views; view++)
                Visit(index, voxels.Start, view, cells.Start + view * ViewLength, blend, toVolume: true);
            MoveTile(tiles[index], volume, voxels.Start, pack: false);
        });
    }

    private static Tile[] Tiles(UprightScan scan) =>
    [
        .. from top in Enumerable.Sequence(0, scan.Rows - 1, Tile.Side)
           from left in Enumerable.Sequence(0, scan.Columns - 1, Tile.Side)
           select new Tile(top, left, Math.Min(Tile.Side, scan.Rows - top), Math.Min(Tile.Side, scan.Columns - left)),
    ];

    /// <summary>Copies between <c>plain[z, i]</c> and <c>columns[i, z]</c>. Packing zeroes the columns' padding.</summary>
    [MethodImpl(Simd.Hot)]
    private static void Move(float* plain, int plainPitch, float* columns, int pitch, int count, int length, bool pack)
    {
        if (pack)
            Transposition.Block(plain, plainPitch, columns, pitch, length, count);
        else
            Transposition.Block(columns, pitch, plain, plainPitch, count, length);
        for (int i = 0; pack && i < count; i++)
            new Span<float>(columns + i * pitch + length, pitch - length).Clear();
    }

    private void MoveTile(Tile tile, float* volume, float* voxels, bool pack)
    {
        for (int row = 0; row < tile.Rows; row++)
        {
            Move(
                volume + (tile.Top + row) * scan.Columns + tile.Left, scan.Rows * scan.Columns,
                voxels + row * tile.Columns * sweep.VoxelPitch, sweep.VoxelPitch, tile.Columns, scan.Slices, pack);
        }
    }

    private void MoveView(int view, float* data, float* cells, bool pack)
    {
        const int CellsAtOnce = 64;
        for (int cell = 0; cell < scan.Cells; cell += CellsAtOnce)
        {
            Move(
                data + view * scan.Cells + cell, views * scan.Cells, cells + (nint)cell * sweep.CellPitch, sweep.CellPitch,
                Math.Min(CellsAtOnce, scan.Cells - cell), scan.DetectorRows, pack);
        }
    }

    private Columns Blend() => new Columns(ColumnPair.Alignment + Math.Max(sweep.VoxelPitch, sweep.CellPitch)).Cleared();

    private void Visit(int tile, float* voxels, int view, float* cells, Columns blend, bool toVolume)
    {
        float* afterZeros = blend.Start + ColumnPair.Alignment;
        if (vectorWidth == Float16.Count)
            sweep.Visit<Float16>(tiles[tile], voxels, view, cells, afterZeros, toVolume);
        else if (vectorWidth == Float8.Count)
            sweep.Visit<Float8>(tiles[tile], voxels, view, cells, afterZeros, toVolume);
        else
            sweep.Visit<Float4>(tiles[tile], voxels, view, cells, afterZeros, toVolume);
    }

    /// <summary>
    /// Aligned memory for columns. A <see cref="Scratch"/> would round gigabytes up, and keep them in its pool.
    /// </summary>
    private readonly struct Columns : IDisposable
    {
        private readonly nuint bytes;

        public Columns(nint length)
        {
            bytes = (nuint)(length + ColumnPair.Overrun) * sizeof(float);
            Start = (float*)NativeMemory.AlignedAlloc(bytes, ColumnPair.Alignment * sizeof(float));
        }

        public float* Start { get; }

        public Columns Cleared()
        {
            NativeMemory.Clear(Start, bytes);
            return this;
        }

        public void Dispose() => NativeMemory.AlignedFree(Start);
    }
}
