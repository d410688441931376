using System.Collections.Concurrent;
using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// One geometry's kernels on one device. Each call fills its second tensor; both are contiguous float32 of matching shapes.
/// Autograd calls from a thread of its own, far from the user's call, so do what can fail in the constructor.
/// </summary>
internal interface IDeviceProjector
{
    void Project(Tensor images, Tensor sinograms);

    void BackProject(Tensor sinograms, Tensor images);
}

/// <summary>Prepares a device's kernels for a geometry.</summary>
internal delegate IDeviceProjector ProjectorBackend(ScanGeometry geometry, Discretization discretization);

/// <summary>Prepares a device's kernels for volumes. They take one volume, or one scan's data, in each call.</summary>
internal interface IVolumeBackend
{
    /// <summary>Between the volume and upright panels.</summary>
    IDeviceProjector Projector(UprightScan scan, Discretization discretization);

    /// <summary>
    /// Its projection interpolates one detector's data onto the other, and its back-projection is the transpose.
    /// </summary>
    IDeviceProjector Resampler(VectorGeometry source, VectorGeometry target);
}

/// <summary>Which kernels serve the tensors of which device. The CPU needs no entry.</summary>
internal static class ProjectorBackends
{
    private static readonly ConcurrentDictionary<(DeviceType Type, int Index), ProjectorBackend> Registered = [];
    private static readonly ConcurrentDictionary<(DeviceType Type, int Index), IVolumeBackend> ForVolumes = [];

    public static void Register(Device device, ProjectorBackend backend) => Registered[(device.type, device.index)] = backend;

    public static void Register(Device device, IVolumeBackend backend) => ForVolumes[(device.type, device.index)] = backend;

    public static void Unregister(Device device)
    {
        Registered.TryRemove((device.type, device.index), out _);
        ForVolumes.TryRemove((device.type, device.index), out _);
    }

    public static ProjectorBackend? Find(Device device) => Registered.GetValueOrDefault((device.type, device.index));

    public static IVolumeBackend? FindForVolumes(Device device) => ForVolumes.GetValueOrDefault((device.type, device.index));

    public static InvalidOperationException Missing(Device device) => new(
        $"There are no projection kernels for tensors on {device}. " + (device.type == DeviceType.CUDA
            ? $"Reference LearnedGradient.Cuda and call CudaBackend.Enable({device.index}) first."
            : "Move them to the CPU or to a CUDA device."));
}
