namespace LearnedGradient;

/// <summary>
/// Where <see cref="ChambollePock"/> stopped. A run with a weight nearby converges much sooner from there, to the same minimum.
/// </summary>
internal sealed class TvIterate : IDisposable
{
    private Tensor[] tensors = [];

    /// <summary>The image and the duals of the data and of TV; null unless the last run converged.</summary>
    public (Tensor Image, Tensor DataDual, Tensor EdgeDual)? Converged =>
        tensors is [var image, var dataDual, var edgeDual] ? (image, dataDual, edgeDual) : null;

    /// <summary>Keeps them beyond the caller's scope.</summary>
    public void Keep(Tensor image, Tensor dataDual, Tensor edgeDual)
    {
        Dispose();
        tensors = [.. new[] { image, dataDual, edgeDual }.Select(values => values.alias().DetachFromDisposeScope())];
    }

    public void Dispose()
    {
        Array.ForEach(tensors, values => values.Dispose());
        tensors = [];
    }
}
