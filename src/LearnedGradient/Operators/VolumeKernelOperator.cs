using System.Collections.Concurrent;
using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>A pair of the kernels for volumes as an operator, on the tensor's device.</summary>
internal sealed class VolumeKernelOperator : LinearOperator
{
    private readonly ConcurrentDictionary<IVolumeBackend, IDeviceProjector> onDevices = [];
    private readonly Func<IVolumeBackend, IDeviceProjector> prepare;
    private readonly VolumeAxis axis;

    private VolumeKernelOperator(
        Space domain, Space range, VolumeAxis axis, Func<IVolumeBackend, IDeviceProjector> prepare) =>
        (Domain, Range, this.axis, this.prepare) = (domain, range, axis, prepare);

    public override Space Domain { get; }

    public override Space Range { get; }

    /// <summary>
    /// From volumes to the data of panels that are upright along an axis. Voxels outside a field may be skipped.
    /// </summary>
    public static VolumeKernelOperator Projector(
        VectorGeometry upright,
        Discretization discretization,
        VolumeAxis axis = VolumeAxis.Slices,
        DiskMask? field = null) => new(
        Space.VolumesOf(VolumeLimits.RequireOnePiece(upright)),
        Space.ProjectionsOf(upright),
        axis,
        backend => backend.Projector(UprightScan.Of(upright, axis) with { Field = field?.Inside }, discretization));

    /// <summary>From a scan's data to those of other detectors with the same sources, by cubic interpolation.</summary>
    public static VolumeKernelOperator Resampler(VectorGeometry source, VectorGeometry target) => new(
        Space.ProjectionsOf(source), Space.ProjectionsOf(target), VolumeAxis.Slices,
        backend => backend.Resampler(source, target));

    protected override Tensor Multiply(Tensor x) =>
        EachItem(Swapped(x), [.. Domain.BatchOf(x), .. Range.Shape], On(x.device).Project);

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        long[] shape = [.. Domain.Shape];
        (shape[0], shape[(int)axis]) = (shape[(int)axis], shape[0]);
        return Swapped(EachItem(y, [.. Range.BatchOf(y), .. shape], On(y.device).BackProject));
    }

    private static Tensor EachItem(Tensor batch, long[] shape, Action<Tensor, Tensor> kernel)
    {
        Tensor result = empty(shape, batch.dtype, batch.device);
        long items = shape[..^3].Aggregate(1L, (product, length) => product * length);
        Tensor sources = batch.contiguous().view([items, .. batch.shape[^3..]]), targets = result.view([items, .. shape[^3..]]);
        for (long item = 0; item < items; item++)
            kernel(sources[item], targets[item]);
        return result;
    }

    /// <summary>Between a volume's own order and the kernels', which have the upright axis first.</summary>
    private Tensor Swapped(Tensor volumes) => axis == VolumeAxis.Slices || volumes.transpose(-3, (int)axis - 3) is not { } swapped
        ? volumes
        : swapped.Copy();

    private IDeviceProjector On(Device device) => onDevices.GetOrAdd(
        ProjectorBackends.FindForVolumes(device)
            ?? (device.type == DeviceType.CPU ? CpuVolumeBackend.Widest : throw ProjectorBackends.Missing(device)),
        prepare);
}
