namespace LearnedGradient;

/// <summary>A reconstruction method, set up for one acquisition.</summary>
public interface IReconstructor
{
    /// <summary>
    /// From a float32 sinogram <c>[view, detector]</c> to an image <c>[row, column]</c>, or from a stack
    /// <c>[slice, view, detector]</c> to <c>[slice, row, column]</c>, on the same device.
    /// </summary>
    Tensor Reconstruct(Tensor data);
}

/// <summary>What all methods share: the check of the data's shape, and a batch dimension that is always there.</summary>
internal static class Reconstructors
{
    public static Tensor Run(ScanGeometry geometry, Tensor data, Func<Tensor, Tensor> reconstructBatch) => Tensors.Scoped(() =>
    {
        (Space sinograms, Space images) = (Space.SinogramsOf(geometry), Space.ImagesOf(geometry));
        long[] batch = sinograms.BatchOf(data);
        using IDisposable inference = no_grad();
        return reconstructBatch(data.reshape([-1, .. sinograms.Shape])).reshape([.. batch, .. images.Shape]);
    });
}
