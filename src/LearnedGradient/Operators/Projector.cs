using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>How rays and pixels are matched up.</summary>
internal enum Discretization
{
    /// <summary>Line integrals by Joseph's method.</summary>
    RayDriven,

    /// <summary>The transpose of FBP's distance-weighted back-projector.</summary>
    PixelDriven,
}

/// <summary>Takes images <c>[..., row, column]</c> to sinograms <c>[..., view, detector]</c> on the tensor's device.</summary>
internal sealed class Projector(ScanGeometry geometry, Discretization discretization, int? vectorWidth = null) : LinearOperator
{
    private readonly Lazy<LaneProjector> cpu = new(() => new LaneProjector(
        geometry, discretization == Discretization.RayDriven ? JosephSweep.For : PixelSweep.For, vectorWidth ?? Simd.Width));

    protected override Tensor Multiply(Tensor x)
    {
        x.RequireSlices(geometry.Image.Rows, geometry.Image.Columns, "images");
        Tensor sinograms = empty([.. x.shape[..^2], geometry.Angles.Count, geometry.Detector.Count], x.dtype, x.device);
        cpu.Value.Project(x.contiguous().AsSpan(), sinograms.AsSpan());
        return sinograms;
    }

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        y.RequireSlices(geometry.Angles.Count, geometry.Detector.Count, "sinograms");
        Tensor images = empty([.. y.shape[..^2], geometry.Image.Rows, geometry.Image.Columns], y.dtype, y.device);
        cpu.Value.BackProject(y.contiguous().AsSpan(), images.AsSpan());
        return images;
    }
}
