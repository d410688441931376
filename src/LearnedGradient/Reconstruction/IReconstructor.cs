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
        data.RequireSlices(geometry.Angles.Count, geometry.Detector.Count, "sinograms");
        using IDisposable inference = no_grad();
        Tensor images = reconstructBatch(data.reshape(-1, geometry.Angles.Count, geometry.Detector.Count));
        return images.reshape([.. data.shape[..^2], geometry.Image.Rows, geometry.Image.Columns]);
    });
}
