namespace LearnedGradient.IO;

/// <summary>Divides a reconstruction's memory between reading and the blocks.</summary>
/// <param name="given">The bytes that the user allows, if any.</param>
internal sealed class MemoryBudget(long? given)
{
    private const long Usual = 4_000_000_000;

    // What the runtime and libtorch take before any work.
    private const long Base = 260_000_000;

    // What the general model's optimiser and checkpoints take.
    private const long Optimizer = 120_000_000;

    // Reading takes an eighth of the whole, and the flats and darks a quarter as much again.
    private const double ReadingFraction = 1 / 8.0, WithCalibration = 1.25;

    private readonly long total = given is null ? Math.Min(Usual, GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 2)
        : given > 0 ? given.Value
        : throw new ArgumentException($"The memory limit must be above zero, but is {given}.");

    /// <summary>The bytes for slices that are unpacked ahead. The rest wait in a temporary file.</summary>
    public long Reading => (long)(total * ReadingFraction);

    /// <summary>The bytes for the data and the steps of a training run.</summary>
    public long Training => Math.Max(1, total - Base - Optimizer);

    /// <summary>The blocks of some slices. Without a given budget, a lone slice gets whatever it needs.</summary>
    /// <exception cref="ArgumentException">The budget that was given does not hold one slice of a stack.</exception>
    /// <exception cref="InvalidInputException">It does not hold one slice of a volume.</exception>
    public BlockPlan Plan(Scan scan, Extent slices, GuardedReconstructor reconstructor, Method method, int ranks)
    {
        long free = Free(scan);
        BlockPlan plan;
        try
        {
            plan = reconstructor.Plan(slices, Math.Max(0, free), ranks);
        }
        catch (ArgumentException error)
        {
            throw new InvalidInputException(
                scan.Path, error.Message, "See ReconstructionJob.MaxMemory and ScanOptions.Bin.", error);
        }

        if (given is null || plan.Blocks[0].Bytes <= free)
            return plan;

        // A little is added, so that the figure still holds after it is rounded.
        double least = 1.03 * (Base + scan.KeptBytes + plan.Blocks[0].Bytes) / (1 - WithCalibration * ReadingFraction);
        ImageGrid grid = scan.Acquisition.Geometry.Image;
        throw new ArgumentException(
            $"A slice of {grid.Rows} x {grid.Columns} by the {method.Name} method needs {Wording.Bytes(least)}, but " +
            $"ReconstructionJob.MaxMemory is {Wording.Bytes(given.Value)}. Give more, or use ScanOptions.Bin.");
    }

    /// <summary>The block of one slice for a report: with fewer neighbours than usual, if they do not fit.</summary>
    public Block BlockOf(Scan scan, int slice, GuardedReconstructor reconstructor)
    {
        long free = Free(scan) - Reading;
        Block block = reconstructor.BlockOf(Extent.Of(slice, 1), free);
        return block.Bytes > free && reconstructor.Couples
            ? reconstructor.Plan(block.Slices, Math.Max(0, free), 1).Blocks[0]
            : block;
    }

    private long Free(Scan scan) => total - Base - scan.KeptBytes - (long)(WithCalibration * Reading);
}
