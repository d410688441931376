using System.Diagnostics;

namespace LearnedGradient.IO;

/// <summary>
/// Takes a cone scan through a method, a slab at a time. All that is read off the data comes from one sample of the whole scan,
/// so slabs do not differ. The ranks of a cluster each take one slab of a round.
/// </summary>
internal sealed class SlabStream : IDisposable
{
    private readonly Scan scan;
    private readonly JobContext context;
    private readonly MemoryBudget budget;
    private readonly ConeSafeguard guard;
    private readonly PreparedCone method;
    private readonly SliceReview review;

    // About the share of a slab's time that goes to reading and correcting its rows.
    private readonly double reading;

    public SlabStream(Scan scan, Method chosen, MemoryBudget budget, JobContext context)
    {
        (this.scan, this.budget, this.context) = (scan, budget, context);
        reading = chosen.FitsData ? 0.15 : 0.7;
        scan.Expect(0, budget.Reading);
        Tensor sample = scan.ReadSample(context);
        guard = new ConeSafeguard(scan.Cone!, sample, Flaws.All & ~(scan.Options.Ignore ?? Flaws.None), chosen.FitsData);
        method = chosen.Prepare(guard, guard.Complete(sample), context);
        context.Tell("Method", $"{chosen.Name}, {method.Settings}");

        int[] rows = [.. Enumerable.Range(0, scan.SliceCount).Where(row => Holds(scan.ConeSlices, scan.Cone!.SliceSeenBy(row)))];
        review = new SliceReview(scan, chosen.FitsData, new ReconstructionSettings(), rows);
    }

    /// <summary>Hands the chosen slices to the sink, from the one with the index <paramref name="first"/> among them.</summary>
    public void Run(int first, SliceSink sink)
    {
        ICluster cluster = context.Cluster;
        Slab[] slabs = Plan(new Extent(scan.ConeSlices.First + first, scan.ConeSlices.End));
        if (slabs.Length > 1)
        {
            context.Tell(
                "Slabs", $"{slabs.Length}, of up to {Wording.Count(slabs.Max(slab => slab.Slices.Count), "slice")} each");
        }

        var clock = Stopwatch.StartNew();
        for (int done = 0; done < slabs.Length; done += cluster.Size)
        {
            if (slabs.Length > 1)
                FreeMemory.Release();

            using DisposeScope scope = NewDisposeScope();
            Slab[] round = slabs[done..Math.Min(slabs.Length, done + cluster.Size)];
            Tensor? mine = cluster.Rank < round.Length
                ? Reconstruct(round[cluster.Rank], share =>
                    context.Report((done + share * round.Length) / slabs.Length, $"slab {done + 1} of {slabs.Length}"))
                : null;
            for (int rank = 0; rank < round.Length; rank++)
                Deliver(round[rank], rank == cluster.Rank ? mine : null, sink);

            int left = slabs.Length - done - round.Length;
            if (left > 0)
                sink.Checkpoint?.Invoke();
            if (left > 0 && done == 0 && clock.Elapsed > SliceStream.CheckpointInterval)
            {
                string time = Wording.Duration(clock.Elapsed * left / round.Length);
                context.Tell("Estimate", $"{time} for the other {Wording.Count(left, "slab")}");
            }
        }

        context.Tell(scan.RepairsOf(cluster));
        review.Add(guard.Handled, cluster.Rank == 0 ? scan.ConeSlices.Count : 0);
        review.Tell(context);
    }

    public void Dispose() => method.Dispose();

    private static bool Holds(Extent slices, int slice) => slice >= slices.First && slice < slices.End;

    /// <summary>Each rank has an equal share of the slices to plan, so that none is idle.</summary>
    private Slab[] Plan(Extent slices)
    {
        int shares = Math.Min(context.Cluster.Size, slices.Count);
        int Border(int share) => slices.First + share * slices.Count / shares;
        try
        {
            return [.. Enumerable.Range(0, shares).SelectMany(share =>
                SlabPlan.For(guard.Geometry, budget.Slab, method.Cost, new Extent(Border(share), Border(share + 1))))];
        }
        catch (ArgumentException error)
        {
            throw new InvalidInputException(
                scan.Path, error.Message, "See ReconstructionJob.MaxMemory and ScanOptions.Bin.", error);
        }
    }

    /// <summary>The slab's own slices, on the CPU.</summary>
    private Tensor Reconstruct(Slab slab, Action<double> progress) => Tensors.Scoped(() =>
    {
        Tensor data = scan.ReadRows(slab.DetectorRows, guard, context, share => progress(reading * share));
        Tensor volume = method.For(slab.Geometry, share => progress(reading + (1 - reading) * share)).Reconstruct(data);
        foreach (int row in review.Measured.Where(row => Holds(slab.Slices, scan.Cone!.SliceSeenBy(row))))
        {
            int own = row - slab.DetectorRows.First;
            if (slab.Geometry.Row(own) is var (line, met))
            {
                Tensor predicted = new ConeTransform(line).Apply(volume.narrow(0, met.First, met.Count));
                review.Add(row, DataFit.Of(guard.Measured(data.narrow(0, own, 1)), guard.Measured(predicted)));
            }
        }

        data.Dispose();
        return guard.Cut(volume.narrow(0, slab.Kept.First, slab.Kept.Count)).cpu().contiguous();
    });

    /// <summary>
    /// A slice at a time, so that rank 0 needs no room for the slabs of the others. They add zeros to the owner's.
    /// </summary>
    private void Deliver(Slab slab, Tensor? slices, SliceSink sink)
    {
        float[] image = new float[scan.ImageShape.SliceLength];
        for (int slice = 0; slice < slab.Slices.Count; slice++)
        {
            using Tensor? own = slices?[slice];
            if (own is null)
                Array.Clear(image);
            else
                own.AsSpan().CopyTo(image);
            context.Cluster.Sum(image);
            if (!Spans.IsFiniteAll<float>(image))
                throw SliceStream.Overflow(scan);
            if (context.Cluster.Rank == 0)
                sink.Write(slab.Slices.First + slice - scan.ConeSlices.First, image);
        }
    }
}
