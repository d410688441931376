namespace LearnedGradient.Kernels;

/// <summary>
/// The forward pass over some rows and columns. It works on a few more columns on either side, to have their context. It keeps
/// the hidden layers' sums if <c>saved</c> is not null, and must then have all the columns.
/// </summary>
internal sealed unsafe class ForwardStrip(
    FusedNetwork network, ConvolutionLayer[] layers, Extent rows, Extent columns, float* input, float* output, float* saved)
    : StripPipeline(network.Rows, network.Around(columns).Count, rows.First, rows.End, network.Channels)
{
    private readonly Extent window = network.Around(columns);
    private readonly int pixels = network.Rows * network.Columns;

    /// <summary>The input's first channels, if they lie apart. The others are then added to the output.</summary>
    public float* Head { get; init; }

    /// <summary>
    /// The pixels to work on, as those of one image. The others get the input, if there is a <see cref="Head"/>.
    /// </summary>
    public PixelRuns? Runs { get; init; }

    protected override Extent ColumnsOf(int row) => RunWithin(row, window).From(window);

    /// <summary>Sums that are to be kept are activated later, in <see cref="Finish"/>.</summary>
    protected override void Convolve(int stage, int top, bool owned)
    {
        ConvolutionLayer layer = layers[stage - 1];
        var activation = new Activation(layer.Biases, layer.Layout.IsHidden && saved is null ? layer.Slopes : null);
        layer.Convolve(Rings[stage - 1], Rings[stage], top, TilesOf(top), Spectra, activation, default, null);
    }

    protected override void Finish(int stage, int row, bool owned)
    {
        Extent run = RunWithin(row, stage == layers.Length ? columns : window);
        var line = new PixelRows(run.Count, Rings[stage].Channels);
        float* values = Rings[stage][row] + (run.First - window.First) * Rings[stage].Channels;
        int start = row * network.Columns + run.First;
        if (stage == 0)
        {
            int apart = Head is null ? 0 : network.HeadChannels;
            line.Interleave(Head + start, apart, pixels, values);
            line.Interleave(input + start, network.Channels[0] - apart, pixels, values + apart);
        }
        else if (stage == layers.Length)
        {
            line.Deinterleave(values, output + start, network.Channels[^1], pixels);
            if (Head is not null)
                AddInput(row, run.From(columns));
        }
        else if (saved is not null)
        {
            int length = Columns * Rings[stage].Channels;
            if (owned)
                new Span<float>(values, length).CopyTo(new(saved + network.SavedOffset(stage, row), length));
            line.Activate(values, layers[stage - 1].Slopes, values);
        }
    }

    private Extent RunWithin(int row, Extent bounds) =>
        (Runs?[0, row] ?? bounds).Overlap(bounds) is { Count: > 0 } run ? run : Extent.Of(bounds.First, 0);

    private void AddInput(int row, Extent run)
    {
        for (nint plane = 0, at = row * network.Columns + columns.First; plane < network.Channels[^1]; plane++, at += pixels)
        {
            Span<float> sum = new(output + at, columns.Count), old = new(input + at, columns.Count);
            old[..run.First].CopyTo(sum);
            Spans.Add(sum[run.First..run.End], old[run.First..run.End], sum[run.First..run.End]);
            old[run.End..].CopyTo(sum[run.End..]);
        }
    }
}
