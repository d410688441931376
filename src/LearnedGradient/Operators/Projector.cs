using System.Collections.Concurrent;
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
    private readonly ConcurrentDictionary<ProjectorBackend, IDeviceProjector> onDevices = [];
    private readonly Lazy<CpuProjector> cpu = new(() =>
        new CpuProjector(new LaneProjector(geometry, discretization == Discretization.RayDriven, vectorWidth ?? Simd.Width)));

    public override Space Domain { get; } = Space.ImagesOf(geometry);

    public override Space Range { get; } = Space.SinogramsOf(geometry);

    protected override Tensor Multiply(Tensor x)
    {
        Tensor sinograms = empty([.. Domain.BatchOf(x), .. Range.Shape], x.dtype, x.device);
        On(x.device).Project(x.contiguous(), sinograms);
        return sinograms;
    }

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        Tensor images = empty([.. Range.BatchOf(y), .. Domain.Shape], y.dtype, y.device);
        On(y.device).BackProject(y.contiguous(), images);
        return images;
    }

    private IDeviceProjector On(Device device) =>
        ProjectorBackends.Find(device) is { } backend ? onDevices.GetOrAdd(backend, create => create(geometry, discretization))
        : device.type == DeviceType.CPU ? cpu.Value
        : throw ProjectorBackends.Missing(device);

    private sealed class CpuProjector(LaneProjector lanes) : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => lanes.Project(images.AsSpan(), sinograms.AsSpan());

        public void BackProject(Tensor sinograms, Tensor images) => lanes.BackProject(sinograms.AsSpan(), images.AsSpan());
    }
}
