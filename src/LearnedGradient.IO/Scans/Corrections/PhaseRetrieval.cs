using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>
/// Streams a stack through <see cref="Paganin"/>'s filter, in blocks of rows. The filter may reach over hundreds of rows, so
/// their spectra wait in a ring of slots, which lies in a temporary file unless it is small.
/// </summary>
internal sealed class PhaseRetrieval : CorrectionStep
{
    // A block reads all the rows within reach of it, so larger blocks are faster. This bounds one, and a ring in memory.
    private const long BlockBytes = 16 << 20;
    private const int MinBlock = 6, MaxBlock = 32;

    private readonly Paganin filter;
    private readonly string path;
    private readonly int rows, block, blocksKept;
    private readonly long rowBytes;
    private readonly Lock gate = new();
    private readonly List<(Extent Rows, Sinogram[] Values)> finished = [];

    // The row in each slot.
    private readonly int[] held;
    private readonly float[][]? inMemory;
    private readonly ThreadLocal<float[]> buffers;
    private SpillFile? onDisk;

    private PhaseRetrieval(CorrectionContext scan, double cellLength, double rowLength)
    {
        (path, rows) = (scan.Notes.Path, scan.Shape.Slices);
        filter = new Paganin(cellLength, rowLength, scan.Shape.Rows, scan.Shape.Columns);
        (rowBytes, buffers) = ((long)filter.Floats * sizeof(float), new(() => new float[filter.Floats]));
        block = Math.Min(rows, (int)Math.Clamp(BlockBytes / rowBytes, MinBlock, MaxBlock));

        // The threads read neighbouring rows, or neighbouring bins of rows.
        blocksKept = 1 + Compute.DivideUp(Compute.Threads * Math.Max(1, scan.Options.Bin ?? 1), block);
        held = [.. Enumerable.Repeat(-1, Math.Min(rows, block + 2 * filter.Reach))];
        inMemory = held.Length * rowBytes <= BlockBytes ? new float[held.Length][] : null;
    }

    public override bool ChangesSample => false;

    /// <summary>Finished rows count twice, as the collector frees them late.</summary>
    public override long KeptBytes =>
        (2 * Math.Min(rows, blocksKept * block) + block + 1 + (inMemory?.Length ?? Compute.Threads)) * rowBytes;

    public static CorrectionStep? Plan(CorrectionContext scan) =>
        PhaseStrength.Resolve(scan) is var (cells, rows) ? new PhaseRetrieval(scan, cells, rows) : null;

    public override Extent RowsFor(int row) => BlockOf(row).Widened(filter.Reach);

    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input)
    {
        Extent own = BlockOf(row);
        lock (gate)
        {
            if (!finished.Exists(done => done.Rows == own))
            {
                finished.RemoveRange(0, Math.Max(0, finished.Count + 1 - blocksKept));
                finished.Add((own, Retrieve(own, input)));
            }

            return (finished.Find(done => done.Rows == own).Values[row - own.First].Clone(), 0);
        }
    }

    public override void Dispose()
    {
        onDisk?.Dispose();
        buffers.Dispose();
        base.Dispose();
    }

    /// <summary>The blocks are fixed, so that a row does not depend on which others are asked for.</summary>
    private Extent BlockOf(int row) => Extent.Of(row - row % block, block).Within(rows);

    private Sinogram[] Retrieve(Extent own, Func<int, Sinogram> input)
    {
        onDisk ??= inMemory is null ? new SpillFile(path, held.Length * rowBytes) : null;
        int[] missing = [.. own.Widened(filter.Reach).Within(rows).Indices.Where(row => held[row % held.Length] != row)];
        Compute.For(missing.Length, index =>
        {
            int slot = missing[index] % held.Length;
            float[] spectrum = inMemory is null ? buffers.Value! : inMemory[slot] ??= new float[filter.Floats];
            filter.Spectrum(input(missing[index]), spectrum);
            onDisk?.Write(slot * rowBytes, MemoryMarshal.AsBytes(spectrum.AsSpan()));
            held[slot] = missing[index];
        });

        float[] buffer = onDisk is null ? [] : buffers.Value!;
        return filter.Retrieve(own, rows, row =>
        {
            onDisk?.Read(row % held.Length * rowBytes, MemoryMarshal.AsBytes(buffer.AsSpan()));
            return inMemory?[row % held.Length] ?? buffer;
        });
    }
}
