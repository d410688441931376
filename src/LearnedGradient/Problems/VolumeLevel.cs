namespace LearnedGradient;

/// <summary>
/// A <see cref="ProblemLevel"/> for a volume <c>[slice, row, column]</c> whose data mix its slices. Every level has all the
/// slices, and data of as many layers: only the two other axes are coarser.
/// </summary>
/// <param name="Slice">The problem of one slice that it resembles. Its restriction and support serve the volume too.</param>
/// <param name="Forward">From this level's volumes to its data.</param>
/// <param name="Inverse">A rough inverse that never overshoots.</param>
/// <param name="SlicesInPixel">How many slices are as high as one of its pixels is wide.</param>
internal sealed record VolumeLevel(ProblemLevel Slice, LinearOperator Forward, LinearOperator Inverse, double SlicesInPixel)
{
    /// <summary>What the data hold that a volume does not explain.</summary>
    public Tensor Residual(Tensor volume, Tensor data) =>
        Tensors.Scoped(() => Forward.Apply(Supported(volume)).neg_().add_(data));

    public Tensor Invert(Tensor data) => Tensors.Scoped(() => Supported(Inverse.Apply(data)));

    /// <summary><see cref="ProblemLevel.WithoutBias"/>, in place. Each layer of the data is judged by itself.</summary>
    public Tensor WithoutBias(Tensor volume, Tensor data)
    {
        if (Slice.Bias is not { } bias)
            return volume;

        using DisposeScope scope = NewDisposeScope();
        Tensor g = Slice.Restrict.Apply(data), residual = Residual(volume, g);
        foreach ((Tensor layer, Tensor measured) in residual.split(1).Zip(g.split(1)))
        {
            using DisposeScope step = NewDisposeScope();
            layer.copy_(bias(layer, measured));
        }

        return volume.add_(Invert(residual));
    }

    public Tensor Supported(Tensor volume) => Slice.Support?.Apply(volume) ?? volume.clone();
}
