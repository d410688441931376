namespace LearnedGradient.IO;

/// <summary>Shares a reconstruction's memory between reading, the slices that wait, and the method.</summary>
internal sealed class MemoryBudget
{
    private const long Usual = 4_000_000_000;

    // What the runtime and libtorch take before any work.
    private const long Base = 260_000_000;

    // Small slices go in batches, to fill the projector's vector lanes. Large ones go alone, to bound the memory.
    private const int MostSlicesInBatch = 8, MostValuesInBatch = 1 << 20;

    // A waiting slice is held as read, corrected and reconstructed, and the collector frees each a little late.
    private const int BytesPerWaitingValue = 24;

    /// <exception cref="ArgumentException">The budget that was given does not hold one slice.</exception>
    public MemoryBudget(long? given, Scan scan, Method method)
    {
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        long values = Math.Max(grid.Rows * grid.Columns, scan.Shape.SliceLength);
        Reading = ForReading(given);
        long free = Total(given) - Base - scan.TiltBytes - 5 * Reading / 4;
        long each = values * (method.BytesPerPixel + BytesPerWaitingValue);
        Slab = Math.Max(0, free);
        if (scan.Cone is null && given is not null && free < each)
        {
            // Reading takes its share of whatever is given.
            double least = (Base + scan.TiltBytes + each) / (1 - 1.25 * Reading / given.Value);
            throw new ArgumentException(
                $"A slice of {grid.Rows} x {grid.Columns} by the {method.Name} method needs {Wording.Bytes(1.03 * least)}, but " +
                $"ReconstructionJob.MaxMemory is {Wording.Bytes(given.Value)}. Give more, or use ScanOptions.Bin.");
        }

        Batch = (int)Math.Clamp(Math.Min(MostValuesInBatch / values, free / each), 1, MostSlicesInBatch);
        long spare = (free - Batch * each) / (Batch * values * BytesPerWaitingValue);
        Batches = (int)Math.Clamp(1 + spare, 1, Compute.DivideUp(2 * Compute.Threads, Batch));
    }

    /// <summary>The bytes for slices that are unpacked ahead. The rest wait in a temporary file.</summary>
    public long Reading { get; }

    /// <summary>The bytes for one slab of a cone scan.</summary>
    public long Slab { get; }

    /// <summary>The slices that are reconstructed together.</summary>
    public int Batch { get; }

    /// <summary>The batches that are prepared together, so that each thread has slices to correct.</summary>
    public int Batches { get; }

    public static long ForReading(long? given) => Total(given) / 8;

    private static long Total(long? given) =>
        given is null ? Math.Min(Usual, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2)
        : given > 0 ? given.Value
        : throw new ArgumentException($"ReconstructionJob.MaxMemory must be above zero, but is {given}.");
}
