using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>Takes the images of a stack in order.</summary>
/// <param name="Write">Takes one, followed by its map of errors if there is one, on any thread.</param>
/// <param name="Checkpoint">Makes those so far outlast the process, if that can be done.</param>
internal sealed record SliceSink(Action<int, ReadOnlySpan<float>> Write, Action? Checkpoint);

/// <summary>
/// Takes the blocks of a scan through a method, in rounds. While the threads share the kernels of one round, another reads the
/// rows of the next. The images are written along with the rows that are then left. Each rank has its own blocks of a round.
/// </summary>
internal sealed unsafe class BlockStream(
    Scan scan, GuardedReconstructor reconstructor, BlockPlan plan, SliceReview review, SliceSink sink, JobContext context)
{
    private static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(5);

    private readonly ICluster cluster = context.Cluster;
    private readonly int pixels = scan.ImageShape.SliceLength * (reconstructor.MapsErrors ? 2 : 1);
    private readonly Stopwatch clock = new();
    private readonly List<(Extent Slices, Tensor Images)> unwritten = [];
    private TimeSpan checkpointed;
    private bool hasEstimate;

    /// <summary>Gives a corrected row, on any thread.</summary>
    public Func<int, Sinogram> Read { get; init; } = scan.ReadSinogram;

    // About the fraction of a round's time that goes to reading and correcting its rows.
    private double Reading => review.MeasuresFit ? 0.15 : 0.7;

    public void Run()
    {
        using DisposeScope scope = NewDisposeScope();
        if (plan is { AreSlabs: true, Blocks.Length: > 1 })
        {
            int thickest = plan.Blocks.Max(slab => slab.Slices.Count);
            context.Tell("Slabs", $"{plan.Blocks.Length}, of up to {Wording.Count(thickest, "slice")} each");
        }

        if (plan.Blocks[0].ProjectedScale is > 1 and int scale)
        {
            context.Tell(
                "Projection",
                $"only on grids {scale} or more times as coarse as the volume's, to fit the memory; " +
                "more ReconstructionJob.MaxMemory can give slightly truer edges");
        }

        Block[][][] rounds = [.. plan.Blocks.Chunk(plan.BlocksInRound).Chunk(cluster.Size)];
        Block[] Own(int index) => rounds.ElementAtOrDefault(index)?.ElementAtOrDefault(cluster.Rank) ?? [];
        BlockReading next = new(Own(0), scan.Shape.Columns, Read);
        try
        {
            for (int index = 0; index < rounds.Length; index++)
            {
                (Block[][] round, Block[] own, int done) = (rounds[index], Own(index), index * cluster.Size * plan.BlocksInRound);
                void Report(double fraction) => context.Report((index + fraction) / rounds.Length, Status(done));

                Tensor[] data = Finish(next, done, fraction => Report(Reading * fraction));
                next = new(Own(index + 1), scan.Shape.Columns, Read);
                next.Begin();
                Tensor[] images = [.. own.Select((block, place) => Reconstruct(
                    block, data[place], fraction => Report(Reading + (1 - Reading) * (place + fraction) / own.Length)))];
                if (cluster.Size == 1)
                    unwritten.AddRange(own.Zip(images, (block, its) => (block.Slices, its.alias())));
                else if (plan.AreSlabs)
                    Relay(round, images);
                else
                    Gather(round, images);
                Array.ForEach(images, block => block.Dispose());
            }
        }
        finally
        {
            next.Dispose();
        }

        Writing().Invoke();
        context.Report(1, Status(plan.Blocks.Length - 1));
    }

    private string Status(int done) => plan.AreSlabs
        ? $"slab {done + 1} of {plan.Blocks.Length}"
        : $"slice {plan.Blocks[done].Slices.First - scan.Slices.First + 1} of {scan.Slices.Count}";

    /// <summary>The data of a round. The images that wait are written along with the first rows.</summary>
    private Tensor[] Finish(BlockReading reading, int done, Action<double> report)
    {
        bool isFirst = true;
        reading.Finish(beside: Writing(), fraction =>
        {
            if (isFirst)
                Checkpoint(done);
            isFirst = false;
            report(fraction);
        });
        unwritten.ForEach(part => part.Images.Dispose());
        unwritten.Clear();

        // A slab like the one before fits the gaps that it left in the heap, which need not be faulted in again.
        if (plan is { AreSlabs: true, Blocks.Length: > 1 }
            && (done == 0 || cluster.Size > 1 || plan.Blocks[done].Bytes != plan.Blocks[done - 1].Bytes))
            FreeMemory.Release();
        return reading.Data;
    }

    /// <summary>What writes the images that wait, on any thread.</summary>
    private Action Writing()
    {
        using DisposeScope scope = NewDisposeScope();
        (Extent Slices, nint Start)[] waiting = [.. unwritten.Select(part => (part.Slices, (nint)part.Images.Address()))];
        return () =>
        {
            foreach ((Extent slices, nint start) in waiting)
            {
                foreach (int slice in slices.Indices)
                    sink.Write(slice - scan.Slices.First, new((float*)start + (nint)(slice - slices.First) * pixels, pixels));
            }
        };
    }

    /// <summary>Each slab is saved, and batches as often as is worth it. A run that lasts tells the time that is left.</summary>
    private void Checkpoint(int done)
    {
        // From the first rows on, since unpacking a file may take long before them.
        clock.Start();
        bool isDue = clock.Elapsed - checkpointed >= CheckpointInterval;
        if (done == 0 || !(isDue || plan.AreSlabs))
            return;

        sink.Checkpoint?.Invoke();
        checkpointed = isDue ? clock.Elapsed : checkpointed;
        if (!isDue || hasEstimate)
            return;

        hasEstimate = true;
        string rest = plan.AreSlabs
            ? Wording.Count(plan.Blocks.Length - done, "slab")
            : Wording.Count(scan.Slices.End - plan.Blocks[done].Slices.First, "slice");
        string time = Wording.Duration(clock.Elapsed * (plan.Blocks.Length - done) / done);
        string resumable = sink.Checkpoint is null ? "" : "; if it is stopped, ReconstructionJob.Resume continues it";
        context.Tell([new("Estimate", $"{time} for the other {rest}{resumable}") { IsTransient = true }]);
    }

    /// <summary>A block's own slices, on the CPU. Its data are freed.</summary>
    private Tensor Reconstruct(Block block, Tensor data, Action<double> report) => Tensors.Scoped(() =>
    {
        using Tensor rows = data;
        context.Cancellation.ThrowIfCancellationRequested();
        Observer? observe = plan.AreSlabs ? (done, _) => report(done) : null;
        Tensor images = reconstructor.Reconstruct(block, rows.to(context.Hardware), review.Add, observe).cpu().contiguous();
        float* first = images.Address();
        for (nint slice = 0; slice < block.Slices.Count; slice++)
        {
            if (!Spans.IsFiniteAll(new ReadOnlySpan<float>(first + slice * pixels, pixels)))
                throw new InvalidInputException(
                    scan.Path, "Its values overflow in the reconstruction.", "Scale them down, or check the model.");
        }

        return images;
    });

    /// <summary>Brings the batches of all ranks to the first, to wait there. Only the last rank's may be fewer.</summary>
    private void Gather(Block[][] round, Tensor[] images)
    {
        using DisposeScope scope = NewDisposeScope();
        Extent all = round[0][0].Slices.Span(round[^1][^1].Slices);
        int each = round[0].Sum(block => block.Slices.Count);
        Tensor mine = zeros([each, pixels], ScalarType.Float32);
        if (images.Length > 0)
            mine.narrow(0, 0, images.Sum(block => block.size(0))).copy_(cat(images).flatten(1));

        Tensor gathered = empty([cluster.Rank == 0 ? cluster.Size * each : 1, pixels], ScalarType.Float32);
        cluster.Gather(mine.AsSpan(), cluster.Rank == 0 ? gathered.AsSpan() : []);
        if (cluster.Rank == 0)
            unwritten.Add((all, scope.MoveToOuter(gathered)));
    }

    /// <summary>
    /// Writes the slabs of all ranks a slice at a time, so that the first needs no room for those of the others. They add zeros
    /// to the owner's.
    /// </summary>
    private void Relay(Block[][] round, Tensor[] images)
    {
        float[] image = new float[pixels];
        foreach ((int rank, Extent slices) in round.Select(own => own.Single().Slices).Index())
        {
            foreach (int slice in slices.Indices)
            {
                Array.Clear(image);
                using (Tensor? own = rank == cluster.Rank ? images[0][slice - slices.First] : null)
                    own?.AsSpan().CopyTo(image);
                cluster.Sum(image);
                if (cluster.Rank == 0)
                    sink.Write(slice - scan.Slices.First, image);
            }
        }
    }
}
