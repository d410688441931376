using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>
/// Keeps a cone geometry's table on a device, and hands one volume at a time to the kernels. They index with 32 bits, which
/// <see cref="ConeLimits"/> allows, and count slices and detector rows from the lengths of their arrays.
/// </summary>
internal sealed class GpuConeBackend(IKernelLauncher launcher, Device device) : IConeBackend
{
    public IDeviceProjector Projector(ConeBeam geometry, Discretization discretization)
    {
        (ScanShape shape, Tensor maps) = (ScanShape.Of(geometry.Fan), GpuProjector.Upload(ViewMap.Of(geometry), device));
        return discretization == Discretization.RayDriven
            ? new Pair(launcher, GpuKernel.ProjectConeRays, GpuKernel.BackProjectConeRays, shape, maps)
            : new Pair(launcher, GpuKernel.ProjectVoxels, GpuKernel.BackProjectVoxels, shape, maps);
    }

    public IDeviceProjector Resampler(FlatPanel source, FlatPanel target, int views) => new Pair(
        launcher, GpuKernel.ResamplePanel, GpuKernel.SpreadPanel,
        new ScanShape(source.Rows, source.Count, views, target.Count, (float)target.Center),
        GpuProjector.Upload([PanelMap.Between(source, target)], device));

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
