namespace LearnedGradient.Kernels;

/// <summary>The forward pass over one strip. It keeps the hidden layers' sums, if <c>saved</c> is not null.</summary>
internal sealed unsafe class ForwardStrip(
    FusedNetwork network, ConvolutionLayer[] layers, int top, int bottom, float* input, float* output, float* saved)
    : StripPipeline(network.Rows, network.Columns, top, bottom, network.Channels)
{
    protected override void Convolve(int level, int top, bool owned) =>
        layers[level - 1].Convolve(Rings[level - 1], Rings[level], top, Spectra, default, null);

    protected override void Finish(int level, int row, bool owned)
    {
        var pixels = new PixelRows(Columns, Rings[level].Channels);
        float* values = Rings[level][row];
        if (level == 0)
        {
            pixels.Interleave(input + row * Columns, network.Channels[0], Pixels, values);
        }
        else if (level < layers.Length)
        {
            float* keep = saved is not null && owned ? saved + network.SavedOffset(level, row) : null;
            pixels.BiasAndActivate(values, layers[level - 1].Biases, layers[level - 1].Slopes, keep);
        }
        else
        {
            pixels.Bias(values, layers[^1].Biases);
            pixels.Deinterleave(values, output + row * Columns, network.Channels[^1], Pixels);
        }
    }
}
