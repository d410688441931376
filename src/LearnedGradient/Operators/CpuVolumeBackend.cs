using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>Hands the memory of CPU tensors to the kernels, as pointers: a span cannot cover a large volume.</summary>
internal sealed unsafe class CpuVolumeBackend(int vectorWidth) : IVolumeBackend
{
    public static CpuVolumeBackend Widest { get; } = new(Simd.Width);

    public IDeviceProjector Projector(UprightScan scan, Discretization discretization) => new Projection(new TiledProjector(
        discretization == Discretization.RayDriven ? new RaySweep(scan) : new VoxelSweep(scan), vectorWidth));

    public IDeviceProjector Resampler(VectorGeometry source, VectorGeometry target) =>
        new Resampling(new PanelResampler(source, target));

    private static float* Start(Tensor tensor) => (float*)tensor.storage<float>().data_ptr() + tensor.storage_offset();

    private sealed class Projection(TiledProjector kernels) : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => kernels.Project(Start(images), Start(sinograms));

        public void BackProject(Tensor sinograms, Tensor images) => kernels.BackProject(Start(sinograms), Start(images));
    }

    private sealed class Resampling(PanelResampler kernels) : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => kernels.Run(Start(images), Start(sinograms), false);

        public void BackProject(Tensor sinograms, Tensor images) => kernels.Run(Start(images), Start(sinograms), true);
    }
}
