using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>
/// Runs a method on the blocks of a scan, behind its safeguards. Lone slices are judged one by one, and those without a flaw
/// reach the method untouched. A volume is judged once, by its sample, so that its slabs do not differ.
/// </summary>
internal sealed class GuardedReconstructor : IReconstructor
{
    private readonly SystemModel system;
    private readonly Algorithm algorithm;
    private readonly Safeguard? shared;

    // Lone slices pose the same few problems again and again.
    private readonly ConcurrentDictionary<SystemModel, Solver> solvers = [];

    /// <summary>With a system that has a sample, it lasts as long as the caller's scope.</summary>
    public GuardedReconstructor(SystemModel system, Algorithm algorithm)
    {
        (this.system, this.algorithm) = (system, algorithm);
        shared = system.Sample is { } sample ? new Safeguard(system, sample, Guarded) : null;
    }

    /// <summary>The scan that the method is given, as far as that is known before its slices are.</summary>
    public SystemModel Posed => shared?.Posed ?? system;

    private Flaws Guarded => algorithm.Guarded & ~system.Settings.Ignore;

    private BlockCost Cost => shared is { ChangesData: true }
        ? algorithm.Cost with { BytesPerRay = algorithm.Cost.BytesPerRay + sizeof(float) }
        : algorithm.Cost;

    /// <inheritdoc cref="SystemModel.Plan"/>
    public BlockPlan Plan(Extent slices, long bytes, int ranks) => Posed.Plan(slices, Cost, bytes, ranks);

    /// <inheritdoc cref="SystemModel.BlockOf"/>
    public Block BlockOf(Extent slices) => Posed.BlockOf(slices, Cost);

    public Tensor Reconstruct(Tensor data) => Reconstruct(data, observe: null);

    /// <summary>Whole scans, behind any batch dimensions.</summary>
    public Tensor Reconstruct(Tensor data, Observer? observe) => Tensors.Scoped(() =>
    {
        // A batch of sinograms is one stack of rows, and so is each scan of a volume.
        long[] batch = system.Data.BatchOf(data);
        Tensor all = data.reshape(-1, data.size(-2), data.size(-1));
        int each = (int)(system.Data.Shape is [long detectorRows, _, _] ? detectorRows : all.size(0));
        Tensor[] images =
            [.. Enumerable.Range(0, (int)all.size(0) / each).Select(scan => Whole(all.narrow(0, scan * each, each)))];
        return (images is [var only] ? only : cat(images)).reshape([.. batch, .. system.Images.Shape]);

        Tensor Whole(Tensor rows)
        {
            using IDisposable inference = no_grad();
            SystemModel sampled = system.Sampled(some => rows.Pick(some, 0));
            GuardedReconstructor own = ReferenceEquals(sampled, system) ? this : new(sampled, algorithm);
            Block block = own.BlockOf(new(0, system.SlicesOf(each)));
            return own.Reconstruct(block, rows.Part(block.Rows).Part(block.Views, 1), observe: observe);
        }
    });

    /// <summary>From the rows and views of a block to its slices.</summary>
    public Tensor Reconstruct(
        Block block, Tensor data, Action<Outcome>? inspect = null, Observer? observe = null) => Tensors.Scoped(() =>
    {
        using IDisposable inference = no_grad();
        if (algorithm.Linearize is { } linearize)
            data = system.Slice.FromLineIntegrals(linearize(system.Slice.LineIntegrals(data)));

        Safeguard[] guards = shared is null ? [.. block.Rows.Indices.Select(row =>
            new Safeguard(system, data.narrow(0, row - block.Rows.First, 1), Guarded))] : [shared];
        if (guards is [_] || guards.All(guard => guard.Handled == Flaws.None))
            return Solve(guards[0], block, data, inspect, observe);

        return cat([.. guards.Select((guard, index) => Tensors.Scoped(() =>
            Solve(guard, BlockOf(Extent.Of(block.Slices.First + index, 1)), data.narrow(0, index, 1), inspect, observe)))]);
    });

    private Tensor Solve(Safeguard guard, Block block, Tensor measured, Action<Outcome>? inspect, Observer? observe)
    {
        (SystemModel solved, int first) = guard.Posed.Part(block, algorithm.Cost);
        Solver solve = shared is null ? solvers.GetOrAdd(solved, algorithm.Create) : algorithm.Create(solved);
        Tensor data = guard.Complete(measured), images = Tensors.Scoped(() => solve(data, guard.HasBothSigns, observe));
        inspect?.Invoke(new Outcome(guard, solved, data, images, first, block.Slices, algorithm.ModelError));

        // A copy of the slices that are kept lets the others be freed.
        Tensor kept = images.size(0) == block.Slices.Count ? images : images.Part(block.Slices.Shifted(-first)).clone();
        return guard.Restore(kept);
    }
}
