namespace LearnedGradient.Kernels;

/// <summary>The forward pass over one strip. It keeps the hidden layers' sums, if <c>saved</c> is not null.</summary>
internal sealed unsafe class ForwardStrip(
    FusedNetwork network, ConvolutionLayer[] layers, int top, int bottom, float* input, float* output, float* saved)
    : StripPipeline(network.Rows, network.Columns, top, bottom, network.Channels)
{
    protected override void Convolve(int stage, int top, bool owned) =>
        layers[stage - 1].Convolve(Rings[stage - 1], Rings[stage], top, Spectra, default, null);

    protected override void Finish(int stage, int row, bool owned)
    {
        var pixels = new PixelRows(Columns, Rings[stage].Channels);
        float* values = Rings[stage][row];
        if (stage == 0)
        {
            pixels.Interleave(input + row * Columns, network.Channels[0], Pixels, values);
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
        }
    }
}
