using LearnedGradient.Kernels;
using TorchSharp.Modules;

namespace LearnedGradient;

/// <summary>
/// One layer's weights <c>[output, input, 3, 3]</c> and biases; and, if it is hidden, a PReLU slope per channel.
/// </summary>
internal readonly record struct Layer(Tensor Weight, Tensor Bias, Tensor? Slope)
{
    /// <summary>With each output channel's weights times <c>1 + change[0]</c>, and <c>change[1]</c> added to its bias.</summary>
    public Layer Modulated(Tensor change) => new(Weight.addcmul(Weight, change[0].view(-1, 1, 1, 1), 1), Bias + change[1], Slope);

    /// <summary>Added to a layer that gets no gradient from it. Any inputs that the other lacks are the first ones.</summary>
    public Layer Over(Layer basis) => new(
        Weight + nn.functional.pad(basis.Weight.detach(), [0, 0, 0, 0, Weight.size(1) - basis.Weight.size(1), 0]),
        Bias + basis.Bias.detach(),
        Slope?.add(basis.Slope!.detach()));
}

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

    // The layers of another network, if this one's parameters are changes to those.
    private Func<int, Layer[]>? basis;

    /// <summary>Xavier-initialises a network. <c>channels</c> has the count at the input and after each layer.</summary>
    public ConvolutionalNetwork(int[] channels, int copies, bool learnSlopes, double lastLayerGain, Random random)
        : base(nameof(ConvolutionalNetwork))
    {
        (this.channels, this.copies) = (channels, copies);
        for (int layer = 1; layer <= Depth; layer++)
        {
            (int inputs, int outputs) = (channels[layer - 1], channels[layer]);
            double bound = Math.Sqrt(6.0 / (9 * (inputs + outputs))) * (layer < Depth ? 1 : lastLayerGain);
            Add($"weight{layer}", [copies, outputs, inputs, 3, 3], () => (float)random.Uniform(-bound, bound));
            Add($"bias{layer}", [copies, outputs], () => layer < Depth ? HiddenBias : 0);
            if (learnSlopes && layer < Depth)
                Add($"slope{layer}", [copies, outputs], () => InitialSlope);
        }
    }

    public int Depth => channels.Length - 1;

    /// <summary>The numbers that adapt a copy: a gain and a bias for each channel of each layer.</summary>
    public int ModulationLength => 2 * channels[1..].Sum();

    public Parameter Weight(int layer) => get_parameter($"weight{layer}")!;

    public Parameter Bias(int layer) => get_parameter($"bias{layer}")!;

    /// <summary>
    /// Reserves a pair of channels in each hidden layer to carry <c>z = Σ inputs[c] · channel c</c> unchanged, and adds
    /// <c>outputs[c] · z</c> to output c. This builds a classical solver into the untrained network, which is free to unlearn
    /// it. It works because <c>prelu(z) - prelu(-z) = (1 + slope) z</c>. A network with no room for the pair is left as it is.
    /// </summary>
    public void Wire(double[] inputs, double[] outputs)
    {
        if (channels[1..^1].DefaultIfEmpty(0).Min() < 2)
            return;

        using IDisposable editing = no_grad();
        double gain = 1 / (1 + (get_parameter("slope1") is null ? 0 : InitialSlope));
        double[] carried = inputs;
        for (int layer = 1; layer <= Depth; layer++, carried = [gain, -gain])
        {
            double[] targets = layer < Depth ? [1, -1] : outputs;
            if (layer < Depth)
            {
                Weight(layer).narrow(1, 0, 2).zero_();
                Bias(layer).narrow(1, 0, 2).zero_();
            }

            Tensor centers = Weight(layer).select(4, 1).select(3, 1).narrow(1, 0, targets.Length).narrow(2, 0, carried.Length);
            centers.add_(outer(tensor(targets), tensor(carried)));
        }
    }

    /// <summary>
    /// Makes this network a change to another, starting at zero. What the other learns then carries over to this one, and what
    /// this one learns leaves the other as it is.
    /// </summary>
    public void BuildOn(ConvolutionalNetwork other)
    {
        using IDisposable editing = no_grad();
        foreach (Parameter values in parameters())
            values.zero_();
        basis = other.Layers;
    }

    /// <summary>The network of one iteration, on <c>[batch, channel, row, column]</c>. A single copy serves them all.</summary>
    public Tensor Apply(Tensor input, int iteration, Tensor? modulation = null) => Tensors.Scoped(() =>
    {
        if (input.size(1) != channels[0])
            throw new ArgumentException($"The network takes {channels[0]} channels, but the problem supplies {input.size(1)}.");

        Layer[] layers = Layers(iteration, modulation);
        return input.device_type == DeviceType.CPU && input.dtype == ScalarType.Float32
            ? FusedConvolutions.Apply(input, layers, Simd.Width)
            : ApplyWithLibTorch(input, layers);
    });

    /// <summary>
    /// <c>state + network(head, state)</c>, where both are <c>[batch, channel, row, column]</c>. Only the fused kernel takes
    /// runs.
    /// </summary>
    public Tensor Step(Tensor head, Tensor state, int iteration, Tensor? modulation, PixelRuns? runs) => Tensors.Scoped(() =>
        !is_grad_enabled() && state.IsPlain()
            ? FusedConvolutions.Step(head, state, Layers(iteration, modulation), runs)
            : Apply(cat([head, state], 1), iteration, modulation).add(state));

    /// <summary>The plain version: for other devices and types, and the reference for the fused kernel.</summary>
    public static Tensor ApplyWithLibTorch(Tensor input, Layer[] layers) => layers.Aggregate(input, (values, layer) =>
    {
        Tensor sums = nn.functional.conv2d(values, layer.Weight, layer.Bias, padding: [1, 1]);
        return layer.Slope is null ? sums : nn.functional.prelu(sums, layer.Slope);
    });

    private Layer[] Layers(int iteration, Tensor? modulation) =>
        modulation?.split([.. channels[1..].Select(count => 2L * count)]) is { } parts
            ? [.. Layers(iteration % copies).Zip(parts, (layer, part) => layer.Modulated(part.view(2, -1)))]
            : Layers(iteration % copies);

    private Layer[] Layers(int copy) =>
        basis is null ? OwnLayers(copy) : [.. OwnLayers(copy).Zip(basis(copy), (change, layer) => change.Over(layer))];

    private Layer[] OwnLayers(int copy) => [.. Enumerable.Range(1, Depth).Select(layer =>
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
