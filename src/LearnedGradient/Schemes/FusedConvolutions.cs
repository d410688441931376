using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>The autograd function around <see cref="FusedNetwork"/>, for float32 on the CPU.</summary>
internal sealed unsafe class FusedConvolutions : autograd.SingleTensorFunction<FusedConvolutions>
{
    public override string Name => nameof(FusedConvolutions);

    public static Tensor Apply(Tensor input, Layer[] layers, int vectorWidth)
    {
        (FusedNetwork network, Tensor parameters) = Plan(input.size(1), input, layers, vectorWidth);
        input = input.contiguous();
        return is_grad_enabled() && (input.requires_grad || parameters.requires_grad)
            ? apply(input, parameters, network)
            : Run(network, input, parameters, saved: null);
    }

    /// <summary><see cref="FusedNetwork.Step"/>, with no gradient. It spares two passes over the state, and its copy.</summary>
    public static Tensor Step(Tensor head, Tensor state, Layer[] layers, PixelRuns? runs)
    {
        (FusedNetwork network, Tensor parameters) = Plan(head.size(1) + state.size(1), state, layers, Simd.Width);
        ArgumentOutOfRangeException.ThrowIfNotEqual(network.Channels[^1], state.size(1));
        ArgumentOutOfRangeException.ThrowIfNotEqual(head.numel() * state.size(1), state.numel() * head.size(1));
        Tensor next = empty(state.shape, ScalarType.Float32);
        network.Step(parameters.Address(), head.contiguous().Address(), state.contiguous().Address(), next.Address(), runs);
        return next;
    }

    public override Tensor forward(autograd.AutogradContext ctx, params object[] vars)
    {
        (Tensor input, Tensor parameters, FusedNetwork network) = ((Tensor)vars[0], (Tensor)vars[1], (FusedNetwork)vars[2]);
        Tensor saved = empty([input.size(0), Math.Max(1, network.SavedLength)], ScalarType.Float32);
        ctx.save_data(Name, network);
        ctx.save_for_backward([input, parameters, saved]);
        return Run(network, input, parameters, saved);
    }

    public override List<Tensor?> backward(autograd.AutogradContext ctx, Tensor grad_output)
    {
        using DisposeScope scope = NewDisposeScope();
        var network = (FusedNetwork)ctx.get_data(Name);
        List<Tensor> kept = ctx.get_saved_variables();
        (Tensor input, Tensor parameters, Tensor saved) = (kept[0], kept[1], kept[2]);
        Tensor inputGradient = empty_like(input), shares = empty([network.Strips, network.ParameterCount], ScalarType.Float32);
        network.Backward(
            parameters.Address(),
            input.Address(),
            saved.Address(),
            grad_output.contiguous().Address(),
            inputGradient.Address(),
            shares.Address());
        return [scope.MoveToOuter(inputGradient), scope.MoveToOuter(shares.sum([0])), null];
    }

    private static (FusedNetwork Network, Tensor Parameters) Plan(long inputs, Tensor images, Layer[] layers, int vectorWidth)
    {
        int[] channels = [(int)inputs, .. layers.Select(layer => (int)layer.Bias.size(0))];
        var network = new FusedNetwork(channels, (int)images.size(0), (int)images.size(2), (int)images.size(3), vectorWidth);
        Tensor parameters =
            cat([.. layers.SelectMany(layer => new[] { layer.Weight.flatten(), layer.Bias, layer.Slope }).OfType<Tensor>()]);
        ArgumentOutOfRangeException.ThrowIfNotEqual(parameters.numel(), network.ParameterCount);
        return (network, parameters);
    }

    private static Tensor Run(FusedNetwork network, Tensor input, Tensor parameters, Tensor? saved)
    {
        Tensor output = empty([input.size(0), network.Channels[^1], network.Rows, network.Columns], ScalarType.Float32);
        network.Forward(parameters.Address(), input.Address(), output.Address(), saved is null ? null : saved.Address());
        return output;
    }
}
