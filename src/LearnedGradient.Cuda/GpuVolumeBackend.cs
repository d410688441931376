using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>
/// Keeps a scan's table on a device, and hands one volume at a time to the kernels. They index with 32 bits, which
/// <see cref="VolumeLimits"/> allows, and count slices and detector rows from the lengths of their arrays.
/// </summary>
internal sealed class GpuVolumeBackend(IKernelLauncher launcher, Device device) : IVolumeBackend
{
    public IDeviceProjector Projector(UprightScan scan, Discretization discretization)
    {
        var shape = new ScanShape(scan.Rows, scan.Columns, scan.Maps.Length, scan.Cells, Center: 0);
        Tensor maps = GpuProjector.Upload(scan.Maps, device);
        return discretization == Discretization.RayDriven
            ? new Pair(launcher, GpuKernel.ProjectVolumeRays, GpuKernel.BackProjectVolumeRays, shape, maps)
            : new Pair(launcher, GpuKernel.ProjectVoxels, GpuKernel.BackProjectVoxels, shape, maps);
    }

    public IDeviceProjector Resampler(VectorGeometry source, VectorGeometry target) => new Pair(
        launcher, GpuKernel.ResamplePanel, GpuKernel.SpreadPanel,
        new ScanShape(source.DetectorRows, source.DetectorColumns, source.ViewCount, target.DetectorColumns, Center: 0),
        GpuProjector.Upload(
            [.. Enumerable.Range(0, source.ViewCount).Select(view => PanelPair.Of(source, target, view))], device));

    private sealed class Pair(IKernelLauncher launcher, GpuKernel forward, GpuKernel transpose, ScanShape shape, Tensor table)
        : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => Launch(forward, images, sinograms);

        public void BackProject(Tensor sinograms, Tensor images) => Launch(transpose, sinograms, images);

        private void Launch(GpuKernel kernel, Tensor source, Tensor target)
        {
            using DisposeScope scope = NewDisposeScope();
            DeviceArray[] arrays = [DeviceArray.Of(table), DeviceArray.Of(source.view(-1)), DeviceArray.Of(target.view(-1))];
            launcher.Launch(kernel, checked((int)target.numel()), shape, arrays);
        }
    }
}
