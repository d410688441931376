using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// A block of voxel columns that stays in the cache while the views pass. They lie as <c>[row, column, slice]</c>.
/// </summary>
internal readonly record struct Tile(int Top, int Left, int Rows, int Columns)
{
    /// <summary>
    /// 16 x 16 columns of 512 slices take half of a megabyte of cache, and a row is one cache line of the volume.
    /// </summary>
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

    /// <summary><c>blend</c> is as <see cref="ColumnReads.Run{T}"/> wants it.</summary>
    public abstract void Visit<T>(Tile tile, float* voxels, int view, float* cells, float* blend, bool toVolume)
        where T : unmanaged, ISimd<T>;

    /// <summary>Multiplies each ray of a view by a factor that <see cref="Visit"/> leaves out.</summary>
    public virtual void Weigh(int view, float* cells)
    {
    }

    /// <summary><c>start + slope · step</c>, rounded as the scalar code of the transpose rounds it.</summary>
    [MethodImpl(Simd.Inline)]
    protected static T Along<T>(T step, float start, float slope)
        where T : unmanaged, ISimd<T> => T.Broadcast(start) + T.Broadcast(slope) * step;

    /// <summary>
    /// An odd number of cache lines, so that the same slice of many columns does not crowd into a few cache sets.
    /// </summary>
    private static int Pitch(int length) => (Compute.DivideUp(length, ColumnPair.Alignment) | 1) * ColumnPair.Alignment;
}
