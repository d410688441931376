using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>Takes the images of a stack in order.</summary>
/// <param name="Write">Takes one, on any thread.</param>
/// <param name="Checkpoint">Makes those so far outlast the process, if that can be done.</param>
internal sealed record SliceSink(Action<int, ReadOnlySpan<float>> Write, Action? Checkpoint);

/// <summary>
/// Takes a stack through a method, in rounds of two phases. First the threads share the writing of the last round's images and
/// the reading and correcting of the next round's slices. Then they share the kernels. The phases do not overlap, because a
/// garbage collection that another thread sets off can free a scalar that TorchSharp is using. Each rank has its own slices of
/// a round.
/// </summary>
internal sealed class SliceStream(
    Scan scan, IGuardedReconstructor reconstructor, SliceReview review, MemoryBudget budget, JobContext context)
{
    public static readonly TimeSpan CheckpointInterval = TimeSpan.FromSeconds(5);

    private readonly ICluster cluster = context.Cluster;
    private readonly int pixels = scan.Acquisition.Geometry.Image.Rows * scan.Acquisition.Geometry.Image.Columns;
    private readonly int batch = Math.Min(budget.Batch, Compute.DivideUp(scan.SliceCount, context.Cluster.Size));
    private readonly Stopwatch clock = new();
    private TimeSpan checkpointed;

    public static InvalidInputException Overflow(Scan scan) =>
        new(scan.Path, "Its values overflow in the reconstruction.", "Scale them down, or check the model.");

    public void Run(int first, SliceSink sink)
    {
        int slices = scan.SliceCount, share = batch * Math.Min(budget.Batches, Compute.DivideUp(slices, batch * cluster.Size));
        float[] mine = new float[share * pixels];
        float[] round = cluster.Size == 1 ? mine : new float[cluster.Rank == 0 ? cluster.Size * mine.Length : 0];
        Extent unwritten = default;
        for (int done = first; done < slices || unwritten.Count > 0; done += share * cluster.Size)
        {
            context.Report(Math.Min(1, (double)done / slices), $"slice {Math.Min(slices, done + 1)} of {slices}");
            Extent own = Extent.Of(done + cluster.Rank * share, share).Intersect(new(0, slices));
            var sinograms = new Sinogram[own.Count];
            Compute.For(1 + own.Count, task =>
            {
                if (task > 0)
                    sinograms[task - 1] = scan.ReadSinogram(own.First + task - 1);
                for (int slice = 0; task == 0 && cluster.Rank == 0 && slice < unwritten.Count; slice++)
                    sink.Write(unwritten.First + slice, round.AsSpan(slice * pixels, pixels));
            });
            if (done < slices)
                Checkpoint(sink, done - first, slices - done);

            for (int start = 0; start < own.Count; start += batch)
            {
                int end = Math.Min(own.Count, start + batch);
                Reconstruct(sinograms[start..end], own.First + start, mine.AsSpan(start * pixels));
            }

            if (cluster.Size > 1 && done < slices)
                cluster.Gather(mine, round);
            unwritten = Extent.Of(done, share * cluster.Size).Intersect(new(0, slices));
        }
    }

    /// <summary>Only a run that lasts leaves checkpoints, and the first comes with the time that is left.</summary>
    private void Checkpoint(SliceSink sink, int done, int left)
    {
        // From the first slices on, since unpacking a file may take long before them.
        clock.Start();
        if (done == 0 || clock.Elapsed - checkpointed < CheckpointInterval)
            return;

        sink.Checkpoint?.Invoke();
        if (checkpointed == TimeSpan.Zero)
        {
            string resumable = sink.Checkpoint is null ? "" : "; if it is stopped, ReconstructionJob.Resume continues it";
            context.Tell(
                "Estimate",
                $"{Wording.Duration(clock.Elapsed * left / done)} for the other {Wording.Count(left, "slice")}{resumable}");
        }

        checkpointed = clock.Elapsed;
    }

    private void Reconstruct(Sinogram[] sinograms, int first, Span<float> images)
    {
        context.Cancellation.ThrowIfCancellationRequested();
        using DisposeScope scope = NewDisposeScope();
        Tensor data = empty([sinograms.Length, scan.Shape.Rows, scan.Shape.Columns], ScalarType.Float32);
        for (int index = 0; index < sinograms.Length; index++)
            sinograms[index].Values.CopyTo(data[index].AsSpan());

        int next = first;
        Span<float> result = reconstructor.Reconstruct(data.to(context.Hardware), outcome => review.Add(next++, outcome))
            .cpu().contiguous().AsSpan();
        if (!Spans.IsFiniteAll<float>(result))
            throw Overflow(scan);
        result.CopyTo(images);
    }
}
