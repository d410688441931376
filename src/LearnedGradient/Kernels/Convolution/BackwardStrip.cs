namespace LearnedGradient.Kernels;

/// <summary>
/// The backward pass over one strip: the same pipeline, from the output's gradient through the transposed layers to the
/// input's. Its stage k is the gradient at the forward pass's stage <c>depth - k</c>.
/// </summary>
internal sealed unsafe class BackwardStrip : StripPipeline
{
    private readonly FusedNetwork network;
    private readonly ConvolutionLayer[] layers;
    private readonly Buffers buffers;
    private readonly Sums[] sums;
    private readonly RowRing[] layerInputs;

    // Takes the sums of rows that another strip owns.
    private readonly float* discarded;

    public BackwardStrip(FusedNetwork network, ConvolutionLayer[] layers, int top, int bottom, Buffers buffers)
        : base(network.Rows, network.Columns, top, bottom, [.. Enumerable.Reverse(network.Channels)])
    {
        (this.network, this.layers, this.buffers) = (network, layers, buffers);
        sums = [.. layers.Select(layer => new Sums(layer, Scratch))];
        layerInputs = [.. layers.Select(layer => new RowRing(Scratch, Columns, layer.Layout.Inputs))];
        discarded = Scratch.TakeZeroed(RowRing.Pad(network.Channels.Max()));
    }

    private int Pixels => Rows * Columns;

    /// <summary>Writes this strip's share of the gradient of the flat parameters.</summary>
    public void StoreGradients(float* gradients)
    {
        for (int index = 0; index < layers.Length; index++)
        {
            LayerLayout layout = layers[index].Layout;
            layers[index].StoreWeightGradient(sums[index].Weights, gradients, Scratch);
            new Span<float>(sums[index].Biases, layout.Outputs)
                .CopyTo(new Span<float>(gradients + layout.Biases, layout.Outputs));
            if (layout.IsHidden)
            {
                new Span<float>(sums[index].Slopes, layout.Outputs)
                    .CopyTo(new Span<float>(gradients + layout.Slopes, layout.Outputs));
            }
        }
    }

    protected override void Convolve(int stage, int top, bool owned)
    {
        int forward = layers.Length - stage;
        for (int row = top; owned && row < top + Winograd.Tile; row++)
            RestoreLayerInput(forward, row);
        layers[forward].Convolve(
            Rings[stage - 1], Rings[stage], top, TilesOf(top), Spectra, default, layerInputs[forward],
            owned ? sums[forward].Weights : null);
    }

    protected override void Finish(int stage, int row, bool owned)
    {
        int forward = layers.Length - stage;
        var pixels = new PixelRows(Columns, Rings[stage].Channels);
        float* values = Rings[stage][row];
        if (stage == 0)
        {
            pixels.Interleave(buffers.OutputGradient + row * Columns, network.Channels[^1], Pixels, values);
            pixels.AddUp(values, owned ? sums[^1].Biases : discarded);
        }
        else if (forward > 0)
        {
            float* saved = buffers.Saved + network.SavedOffset(forward, row);
            Sums mine = sums[forward - 1];
            pixels.Deactivate(
                values, saved, layers[forward - 1].Slopes, owned ? mine.Biases : discarded, owned ? mine.Slopes : discarded);
        }
        else
        {
            pixels.Deinterleave(values, buffers.InputGradient + row * Columns, network.Channels[0], Pixels);
        }
    }

    private void RestoreLayerInput(int forward, int row)
    {
        RowRing ring = layerInputs[forward];
        var pixels = new PixelRows(Columns, ring.Channels);
        if (!Contains(row))
            ring.ClearAround(row, default);
        else if (forward == 0)
            pixels.Interleave(buffers.Input + row * Columns, network.Channels[0], Pixels, ring[row]);
        else
            pixels.Activate(buffers.Saved + network.SavedOffset(forward, row), layers[forward - 1].Slopes, ring[row]);
    }

    /// <summary>The arrays of one image of the batch.</summary>
    public readonly struct Buffers(float* input, float* saved, float* outputGradient, float* inputGradient)
    {
        public float* Input { get; } = input;

        public float* Saved { get; } = saved;

        public float* OutputGradient { get; } = outputGradient;

        public float* InputGradient { get; } = inputGradient;
    }

    private readonly struct Sums(ConvolutionLayer layer, Scratch scratch)
    {
        public float* Weights { get; } = scratch.TakeZeroed(layer.SpectralWeightCount);

        public float* Biases { get; } = scratch.TakeZeroed(RowRing.Pad(layer.Layout.Outputs));

        public float* Slopes { get; } = scratch.TakeZeroed(RowRing.Pad(layer.Layout.Outputs));
    }
}
