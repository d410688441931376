namespace LearnedGradient;

/// <summary>The state of a volume as a batch of the planes across one of its axes, each with a memory of its own.</summary>
internal sealed class Cuts
{
    // The networks take about this many pixels at once, so that their input and output stay small beside the state.
    private const int PixelsInBatch = 1 << 18;

    private readonly Tensor state;
    private readonly long[] axis;

    /// <param name="state">As <c>[slice, channel, row, column]</c>. Slices work on it in place, other cuts on a copy.</param>
    /// <param name="axis">0 for the slices, 1 for the planes of one row, or 2 for those of one column.</param>
    public Cuts(Tensor state, int axis)
    {
        this.axis = [axis];
        Tensor planes = state.moveaxis([axis == 0 ? 0 : axis + 1, 1], [0, 1]);
        this.state = axis == 0 ? state : empty(planes.shape, state.dtype, state.device).copy_(planes);
        Image = this.state.select(1, 0).moveaxis([0], this.axis);
    }

    /// <summary>A view of the image as <c>[slice, row, column]</c>.</summary>
    public Tensor Image { get; }

    public void Advance(Update update, Tensor correction, int iteration)
    {
        long batch = Math.Max(1, PixelsInBatch / (state.size(2) * state.size(3)));
        for (long first = 0; first < state.size(0); first += batch)
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor Some(Tensor planes) => planes.narrow(0, first, Math.Min(batch, state.size(0) - first));
            Some(state).add_(update(Some(correction.moveaxis(axis, [0])), Some(state), iteration));
        }
    }
}
