namespace LearnedGradient;

/// <summary>Runs the networks on the planes of a state <c>[slice, channel, row, column]</c>, a few planes at a time.</summary>
internal static class OrthogonalPlanes
{
    // The networks take about this many pixels at once for each of up to so many threads. Their input and output then stay
    // in the cache, and small beside the state.
    private const int PixelsForThread = 1 << 17, MaxThreads = 8;

    // The planes of one column that share a cache line.
    private const int ColumnsInLine = 16;

    // An xz or yz plane cannot be projected, so its correction is estimated: the data see about this fraction of a step.
    private const double SeenFraction = 0.3;

    /// <summary>One iteration on the slices, in place.</summary>
    public static void AdvanceSlices(Update update, Tensor state, Tensor correction) =>
        InBatches(state, least: 1, some => some(state).CopyFrom(update(some(correction), some(state))));

    /// <summary>The sum of the images that some iterations give on the planes of one row, and on those of one column.</summary>
    public static Tensor SumOfVertical(Update[] updates, Tensor state, Tensor correction) => Tensors.Scoped(() =>
    {
        Tensor sum = zeros(correction.shape, correction.dtype, correction.device);
        foreach ((long axis, int least) in new[] { (1L, 1), (2L, ColumnsInLine) })
        {
            Tensor planes = state.moveaxis([axis + 1, 1], [0, 1]), corrections = correction.moveaxis([axis], [0]);
            InBatches(planes, least, some =>
                some(sum.moveaxis([axis], [0])).add_(ImageAfter(updates, some(corrections).Copy(), some(planes).Copy())));
        }

        return sum;
    });

    /// <summary>The runs of planes that a network takes at once.</summary>
    public static IEnumerable<Extent> Batches(Tensor planes, int least)
    {
        long pixels = PixelsForThread * Math.Min(Compute.Threads, MaxThreads);
        int batch = (int)Math.Max(least, pixels / (planes.size(2) * planes.size(3))), count = (int)planes.size(0);
        for (int first = 0; first < count; first += batch)
            yield return new Extent(first, Math.Min(first + batch, count));
    }

    private static Tensor ImageAfter(Update[] updates, Tensor correction, Tensor state)
    {
        foreach (Update update in updates[..^1])
        {
            Tensor next = update(correction, state);
            correction.add_(next.select(1, 0) - state.select(1, 0), -SeenFraction);
            state.Dispose();
            state = next;
        }

        return updates[^1](correction, state).select(1, 0);
    }

    private static void InBatches(Tensor planes, int least, Action<Func<Tensor, Tensor>> work)
    {
        foreach (Extent batch in Batches(planes, least))
        {
            using DisposeScope scope = NewDisposeScope();
            work(values => values.narrow(0, batch.First, batch.Count));
        }
    }
}
