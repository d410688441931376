namespace LearnedGradient.Kernels;

/// <summary>The forward pass over one strip. It keeps the hidden layers' sums, if <c>saved</c> is not null.</summary>
internal sealed unsafe class ForwardStrip(
    FusedNetwork network, ConvolutionLayer[] layers, int top, int bottom, float* input, float* output, float* saved)
    : StripPipeline(network.Rows, network.Columns, top, bottom, network.Channels)
{
    /// <summary>The input's first channels, if they lie apart. The others are then added to the output.</summary>
    public float* Head { get; init; }

    /// <summary>The pixels to work on, as those of one image. The others get the input, if there is a <see cref="Head"/>.</summary>
    public PixelRuns? Runs { get; init; }

    protected override Extent ColumnsOf(int row) => Runs?[0, row] ?? new(0, Columns);

    /// <summary>Sums that are to be kept are activated later, in <see cref="Finish"/>.</summary>
    protected override void Convolve(int stage, int top, bool owned)
    {
        ConvolutionLayer layer = layers[stage - 1];
        var activation = new Activation(layer.Biases, layer.Layout.IsHidden && saved is null ? layer.Slopes : null);
        layer.Convolve(Rings[stage - 1], Rings[stage], top, TilesOf(top), Spectra, activation, default, null);
    }

    protected override void Finish(int stage, int row, bool owned)
    {
        Extent run = ColumnsOf(row);
        var pixels = new PixelRows(run.Count, Rings[stage].Channels);
        float* values = Rings[stage][row] + run.First * Rings[stage].Channels;
        int start = row * Columns + run.First;
        if (stage == 0)
        {
            int apart = Head is null ? 0 : network.HeadChannels;
            pixels.Interleave(Head + start, apart, Pixels, values);
            pixels.Interleave(input + start, network.Channels[0] - apart, Pixels, values + apart);
        }
        else if (stage == layers.Length)
        {
            pixels.Deinterleave(values, output + start, network.Channels[^1], Pixels);
            if (Head is not null)
                AddInput(row, run);
        }
        else if (saved is not null)
        {
            int length = Columns * Rings[stage].Channels;
            if (owned)
                new Span<float>(values, length).CopyTo(new(saved + network.SavedOffset(stage, row), length));
            pixels.Activate(values, layers[stage - 1].Slopes, values);
        }
    }

    private void AddInput(int row, Extent run)
    {
        for (nint plane = 0, at = row * Columns; plane < network.Channels[^1]; plane++, at += Pixels)
        {
            Span<float> sum = new(output + at, Columns), old = new(input + at, Columns);
            old[..run.First].CopyTo(sum);
            Spans.Add(sum[run.First..run.End], old[run.First..run.End], sum[run.First..run.End]);
            old[run.End..].CopyTo(sum[run.End..]);
        }
    }
}
