using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>
/// Runs a method on the blocks of a scan, behind its safeguards. Lone slices are judged one by one, and those without a flaw
/// reach the method untouched. A volume is judged once, by its sample, so that its slabs do not differ.
/// </summary>
internal sealed class GuardedReconstructor : IReconstructor
{
    // Slabs are too thin if together they take each ray more often than this.
    private const int MaxRepetition = 2;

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

    private GuardedReconstructor(GuardedReconstructor other) =>
        (system, algorithm, shared) = (other.system, other.algorithm, other.shared);

    /// <summary>The scan that the method is given, as far as that is known before its slices are.</summary>
    public SystemModel Posed => shared?.Posed ?? system;

    /// <summary>Whether each image of a block has its <see cref="Bootstrap"/> below it, as so many more rows.</summary>
    public bool MapsErrors { get; private init; }

    /// <summary>Whether the slices of a stack are solved with their neighbours.</summary>
    public bool Couples => system.Couples(algorithm.Cost);

    private Flaws Guarded => algorithm.Guarded & ~system.Settings.Ignore;

    private BlockCost Cost => WithCopies(algorithm.Cost);

    // The error map simulates scans of all the slices that the rays cross, so it needs the plain cost.
    private IEnumerable<BlockCost> Costs => MapsErrors ? [Cost] : algorithm.LeanerCosts(Posed).Select(WithCopies).Prepend(Cost);

    public GuardedReconstructor WithErrors() => new(this) { MapsErrors = true };

    /// <summary>
    /// <see cref="SystemModel.Plan"/> at the first cost whose slabs are thick enough, or else at the leanest. There is room for
    /// the rows of the next block.
    /// </summary>
    public BlockPlan Plan(Extent slices, long bytes, int ranks)
    {
        BlockCost[] costs = [.. Costs];
        long rays = Rays(BlockOf(slices));
        foreach (BlockCost cost in costs[..^1])
        {
            if (Fits(slices.First, cost) && Fits(slices.End - 1, cost) && PlanAt(cost) is var plan
                && plan.Blocks.Sum(Rays) <= MaxRepetition * ranks * rays)
                return plan;
        }

        return PlanAt(costs[^1]);

        static long Rays(Block block) => (long)block.Rows.Count * block.Views.Count;

        static BlockCost WithNext(BlockCost cost) => cost.Plus(perValue: 0, perRay: sizeof(float));

        bool Fits(int slice, BlockCost cost) => Posed.BlockOf(Extent.Of(slice, 1), WithNext(cost)).Bytes <= bytes;

        BlockPlan PlanAt(BlockCost cost) => Posed.Plan(slices, cost, bytes, ranks) is { Blocks: [_] } whole
            ? whole
            : Posed.Plan(slices, WithNext(cost), bytes, ranks);
    }

    /// <summary>The block that delivers some slices: at the first cost that fits so many bytes, or else at the leanest.</summary>
    public Block BlockOf(Extent slices, long bytes = long.MaxValue) =>
        Posed.BlockOf(slices, Costs.FirstOrDefault(cost => Posed.BlockOf(slices, cost).Bytes <= bytes) ?? Costs.Last());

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
            Block block = own.Posed.BlockOf(new(0, system.SlicesOf(each)), Cost with { StackOverlap = 0 });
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

        if (shared is not null)
            return Solve(shared, block, shared.Complete(data), inspect, observe);

        // Slices that need the same treatment go on together, on the largest of their grids. Lone ones do only if they need none.
        Safeguard[] guards = [.. Enumerable.Range(0, block.Rows.Count).Select(row => new Safeguard(system, Row(row), Guarded))];
        List<Tensor> parts = [];
        for (int first = 0, count; first < guards.Length; first += count)
        {
            count = 1 + guards.Skip(first + 1).TakeWhile(next => Couples
                ? next.IsLike(guards[first])
                : (next.Handled | guards[first].Handled) == Flaws.None).Count();
            Extent run = Extent.Of(first, count), solved = run.Shifted(block.Rows.First), own = solved.Overlap(block.Slices);
            if (own.Count <= 0)
                continue;

            parts.Add(Tensors.Scoped(() => Solve(
                guards[run.First..run.End].MaxBy(guard => guard.Posed.Slice.Geometry.Image.Radius)!,
                block with { Slices = own, Solved = solved, Rows = solved },
                guards[run.First].ChangesData
                    ? cat([.. run.Indices.Select(row => guards[row].Complete(Row(row)))])
                    : data.Part(run),
                inspect,
                observe)));
        }

        return parts is [var only] ? only : cat(parts);

        Tensor Row(int row) => data.narrow(0, row, 1);
    });

    private BlockCost WithCopies(BlockCost cost) => cost
        .Plus(perValue: 0, perRay: shared is { ChangesData: true } ? sizeof(float) : 0)
        .Plus(MapsErrors ? Bootstrap.ExtraBytes : 0, MapsErrors ? Bootstrap.ExtraBytes : 0);

    private Tensor Solve(Safeguard guard, Block block, Tensor data, Action<Outcome>? inspect, Observer? observe)
    {
        (SystemModel solved, int first) = guard.Posed.Part(block, algorithm.Cost);
        Solver solve = shared is null ? solvers.GetOrAdd(solved, algorithm.Create) : algorithm.Create(solved);
        var call =
            new SolverCall(guard.HasBothSigns, block.Slices.Shifted(-first), observe) { ProjectedScale = block.ProjectedScale };
        Tensor images = Tensors.Scoped(() => solve(data, call));
        inspect?.Invoke(new Outcome(guard, solved, data, images, first, block.Slices, algorithm.ModelError));

        if (!MapsErrors)
            return Kept(images);

        Tensor errors = Bootstrap.Errors(solved, data, images, draw => solve(draw, call with { Observe = null }));
        return cat([Kept(images), Kept(errors).abs()], 1);

        // A copy of the slices that are kept lets the others be freed.
        Tensor Kept(Tensor all) =>
            guard.Restore(all.size(0) == block.Slices.Count ? all : all.Part(call.Delivered).Copy());
    }
}
