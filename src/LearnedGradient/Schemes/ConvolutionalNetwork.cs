using TorchSharp.Modules;

namespace LearnedGradient;

/// <summary>One layer's weights <c>[output, input, 3, 3]</c> and biases; and, if it is hidden, a PReLU slope per channel.</summary>
internal readonly record struct Layer(Tensor Weight, Tensor Bias, Tensor? Slope);

/// <summary>
/// Copies of a chain of 3x3 convolutions with ReLU or PReLU between them. Each parameter's first dimension is the copy, so
/// that an optimiser treats all the iterations of a scheme in one operation.
/// </summary>
internal sealed class ConvolutionalNetwork : nn.Module
{
    private const float HiddenBias = 0.01f;
    private const float InitialSlope = 0.25f;

    private readonly int[] channels;
    private readonly int copies;

    /// <summary>Xavier-initialises a network. <c>channels</c> has the count at the input and after each layer.</summary>
    public ConvolutionalNetwork(int[] channels, int copies, bool learnSlopes, Random random)
        : base(nameof(ConvolutionalNetwork))
    {
        (this.channels, this.copies) = (channels, copies);
        for (int layer = 1; layer <= Depth; layer++)
        {
            (int inputs, int outputs) = (channels[layer - 1], channels[layer]);
            double bound = Math.Sqrt(6.0 / (9 * (inputs + outputs)));
            Add($"weight{layer}", [copies, outputs, inputs, 3, 3], () => (float)random.Uniform(-bound, bound));
            Add($"bias{layer}", [copies, outputs], () => layer < Depth ? HiddenBias : 0);
            if (learnSlopes && layer < Depth)
                Add($"slope{layer}", [copies, outputs], () => InitialSlope);
        }
    }

    public int Depth => channels.Length - 1;

    public Parameter Weight(int layer) => get_parameter($"weight{layer}")!;

    public Parameter Bias(int layer) => get_parameter($"bias{layer}")!;

    /// <summary>The network of one iteration, on <c>[batch, channel, row, column]</c>. A single copy serves them all.</summary>
    public Tensor Apply(Tensor input, int iteration) => Tensors.Scoped(() =>
    {
        if (input.size(1) != channels[0])
            throw new ArgumentException($"The network takes {channels[0]} channels, but the problem supplies {input.size(1)}.");

        Layer[] layers = Layers(iteration % copies);
        return input.device_type == DeviceType.CPU && input.dtype == ScalarType.Float32
            ? FusedConvolutions.Apply(input, layers, Kernels.Simd.Width)
            : ApplyWithLibTorch(input, layers);
    });

    /// <summary>The plain version: for other devices and types, and the reference for the fused kernel.</summary>
    public static Tensor ApplyWithLibTorch(Tensor input, Layer[] layers) => layers.Aggregate(input, (values, layer) =>
    {
        Tensor sums = nn.functional.conv2d(values, layer.Weight, layer.Bias, padding: [1, 1]);
        return layer.Slope is null ? sums : nn.functional.prelu(sums, layer.Slope);
    });

    private Layer[] Layers(int copy) => [.. Enumerable.Range(1, Depth).Select(layer =>
    {
        Tensor bias = Bias(layer)[copy];
        Tensor? slope = layer == Depth ? null : get_parameter($"slope{layer}")?[copy] ?? zeros_like(bias);
        return new Layer(Weight(layer)[copy], bias, slope);
    })];

    private void Add(string name, long[] shape, Func<float> next)
    {
        using Tensor values = empty(shape, ScalarType.Float32);
        foreach (ref float value in values.AsSpan())
            value = next();
        register_parameter(name, new Parameter(values.clone()));
        get_parameter(name)!.DetachFromDisposeScope();
    }
}
