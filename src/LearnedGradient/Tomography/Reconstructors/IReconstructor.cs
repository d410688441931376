namespace LearnedGradient;

/// <summary>A reconstruction method, set up for one acquisition.</summary>
public interface IReconstructor
{
    /// <summary>
    /// From a float32 sinogram <c>[view, column]</c> to an image <c>[row, column]</c>, or from a stack
    /// <c>[slice, view, column]</c> to <c>[slice, row, column]</c>, on the same device.
    /// </summary>
    Tensor Reconstruct(Tensor data);
}
