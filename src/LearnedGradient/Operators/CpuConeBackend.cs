using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>Hands the memory of CPU tensors to the cone kernels, as pointers: a span cannot cover a large volume.</summary>
internal sealed unsafe class CpuConeBackend(int vectorWidth) : IConeBackend
{
    public static CpuConeBackend Widest { get; } = new(Simd.Width);

    public IDeviceProjector Projector(ConeBeam geometry, Discretization discretization) => new Projection(new TiledProjector(
        discretization == Discretization.RayDriven ? new RaySweep(geometry) : new VoxelSweep(geometry), vectorWidth));

    public IDeviceProjector Resampler(FlatPanel source, FlatPanel target, int views) =>
        new Resampling(new PanelResampler(source, target, views));

    private static float* Start(Tensor tensor) => (float*)tensor.storage<float>().data_ptr() + tensor.storage_offset();

    private sealed class Projection(TiledProjector kernels) : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => kernels.Project(Start(images), Start(sinograms));

        public void BackProject(Tensor sinograms, Tensor images) => kernels.BackProject(Start(sinograms), Start(images));
    }

    private sealed class Resampling(PanelResampler kernels) : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => kernels.Add(Start(images), Start(sinograms.zero_()), false);

        public void BackProject(Tensor sinograms, Tensor images) => kernels.Add(Start(images.zero_()), Start(sinograms), true);
    }
}
