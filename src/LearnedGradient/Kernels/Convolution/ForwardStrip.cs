namespace LearnedGradient.Kernels;

/// <summary>The forward pass over one strip. It keeps the hidden layers' sums, if <c>saved</c> is not null.</summary>
internal sealed unsafe class ForwardStrip(
    FusedNetwork network, ConvolutionLayer[] layers, int top, int bottom, float* input, float* output, float* saved)
    : StripPipeline(network.Rows, network.Columns, top, bottom, network.Channels)
{
    /// <summary>The input's first channels, if they lie apart. The others are then added to the output.</summary>
    public float* Head { get; init; }

    protected override void Convolve(int stage, int top, bool owned) =>
        layers[stage - 1].Convolve(Rings[stage - 1], Rings[stage], top, Spectra, default, null);

    protected override void Finish(int stage, int row, bool owned)
    {
        var pixels = new PixelRows(Columns, Rings[stage].Channels);
        float* values = Rings[stage][row];
        if (stage == 0)
        {
            int apart = Head is null ? 0 : network.HeadChannels;
            pixels.Interleave(Head + row * Columns, apart, Pixels, values);
            pixels.Interleave(input + row * Columns, network.Channels[0] - apart, Pixels, values + apart);
        }
        else if (stage < layers.Length)
        {
            float* keep = saved is not null && owned ? saved + network.SavedOffset(stage, row) : null;
            pixels.BiasAndActivate(values, layers[stage - 1].Biases, layers[stage - 1].Slopes, keep);
        }
        else
        {
            pixels.Bias(values, layers[^1].Biases);
            pixels.Deinterleave(values, output + row * Columns, network.Channels[^1], Pixels);
            for (nint plane = 0, at = row * Columns; Head is not null && plane < network.Channels[^1]; plane++, at += Pixels)
            {
                var sum = new Span<float>(output + at, Columns);
                Spans.Add(sum, new ReadOnlySpan<float>(input + at, Columns), sum);
            }
        }
    }
}
