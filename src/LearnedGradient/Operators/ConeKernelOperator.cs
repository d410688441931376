using System.Collections.Concurrent;

namespace LearnedGradient;

/// <summary>A pair of cone kernels as an operator, on the tensor's device.</summary>
internal sealed class ConeKernelOperator : LinearOperator
{
    private readonly ConcurrentDictionary<IConeBackend, IDeviceProjector> onDevices = [];
    private readonly Func<IConeBackend, IDeviceProjector> prepare;

    private ConeKernelOperator(Space domain, Space range, Func<IConeBackend, IDeviceProjector> prepare) =>
        (Domain, Range, this.prepare) = (domain, range, prepare);

    public override Space Domain { get; }

    public override Space Range { get; }

    /// <summary>From volumes to the data of a panel without roll.</summary>
    public static ConeKernelOperator Projector(ConeBeam geometry, Discretization discretization) => new(
        Space.VolumesOf(geometry), Space.ProjectionsOf(geometry), backend => backend.Projector(geometry, discretization));

    /// <summary>From a scan's data to those of another panel in the same plane, by cubic interpolation.</summary>
    public static ConeKernelOperator Resampler(ConeBeam geometry, FlatPanel target) => new(
        Space.ProjectionsOf(geometry),
        Space.ProjectionsOf(geometry.With(detector: target)),
        backend => backend.Resampler(geometry.Detector, target, geometry.Angles.Count));

    protected override Tensor Multiply(Tensor x) => EachItem(x, Domain, Range, On(x.device).Project);

    protected override Tensor MultiplyAdjoint(Tensor y) => EachItem(y, Range, Domain, On(y.device).BackProject);

    private static Tensor EachItem(Tensor batch, Space from, Space to, Action<Tensor, Tensor> kernel)
    {
        long[] size = from.BatchOf(batch);
        long items = size.Aggregate(1L, (product, length) => product * length);
        Tensor result = empty([.. size, .. to.Shape], batch.dtype, batch.device);
        (Tensor sources, Tensor targets) = (batch.contiguous().view([items, .. from.Shape]), result.view([items, .. to.Shape]));
        for (long item = 0; item < items; item++)
            kernel(sources[item], targets[item]);
        return result;
    }

    private IDeviceProjector On(Device device) => onDevices.GetOrAdd(
        ProjectorBackends.FindCone(device)
            ?? (device.type == DeviceType.CPU ? CpuConeBackend.Widest : throw ProjectorBackends.Missing(device)),
        prepare);
}
