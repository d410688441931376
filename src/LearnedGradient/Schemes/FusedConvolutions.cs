using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>The autograd function around <see cref="FusedNetwork"/>, for float32 on the CPU.</summary>
internal sealed unsafe class FusedConvolutions : autograd.SingleTensorFunction<FusedConvolutions>
{
    public override string Name => nameof(FusedConvolutions);

    public static Tensor Apply(Tensor input, Layer[] layers, int vectorWidth)
    {
        int[] channels = [(int)input.size(1), .. layers.Select(layer => (int)layer.Bias.size(0))];
        var network = new FusedNetwork(channels, (int)input.size(0), (int)input.size(2), (int)input.size(3), vectorWidth);
        Tensor parameters =
            cat([.. layers.SelectMany(layer => new[] { layer.Weight.flatten(), layer.Bias, layer.Slope }).OfType<Tensor>()]);
        ArgumentOutOfRangeException.ThrowIfNotEqual(parameters.numel(), network.ParameterCount);

        input = input.contiguous();
        return is_grad_enabled() && (input.requires_grad || parameters.requires_grad)
            ? apply(input, parameters, network)
            : Run(network, input, parameters, saved: null);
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

    private static Tensor Run(FusedNetwork network, Tensor input, Tensor parameters, Tensor? saved)
    {
        Tensor output = empty([input.size(0), network.Channels[^1], network.Rows, network.Columns], ScalarType.Float32);
        network.Forward(parameters.Address(), input.Address(), output.Address(), saved is null ? null : saved.Address());
        return output;
    }
}
