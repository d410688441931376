using System.Reflection;

namespace LearnedGradient.Cuda;

/// <summary>
/// A C# method that runs once for each element of its output, and writes that element alone: with no atomics, results are
/// the same on every run. Its parameters are the element's index, the <see cref="ScanShape"/>, tables, inputs and the output.
/// </summary>
internal sealed class GpuKernel(Delegate source)
{
    public static GpuKernel ProjectRays { get; } = new(RayDrivenKernels.ProjectRays);

    public static GpuKernel BackProjectRays { get; } = new(RayDrivenKernels.BackProjectRays);

    public static GpuKernel ProjectPixels { get; } = new(PixelDrivenKernels.ProjectPixels);

    public static GpuKernel BackProjectPixels { get; } = new(PixelDrivenKernels.BackProjectPixels);

    public static GpuKernel ProjectVolumeRays { get; } = new(VolumeRayKernels.ProjectVolumeRays);

    public static GpuKernel BackProjectVolumeRays { get; } = new(VolumeRayKernels.BackProjectVolumeRays);

    public static GpuKernel ProjectVoxels { get; } = new(VoxelDrivenKernels.ProjectVoxels);

    public static GpuKernel BackProjectVoxels { get; } = new(VoxelDrivenKernels.BackProjectVoxels);

    public static GpuKernel ResamplePanel { get; } = new(PanelKernels.ResamplePanel);

    public static GpuKernel SpreadPanel { get; } = new(PanelKernels.SpreadPanel);

    public static IReadOnlyList<GpuKernel> All { get; } =
    [
        ProjectRays, BackProjectRays, ProjectPixels, BackProjectPixels,
        ProjectVolumeRays, BackProjectVolumeRays, ProjectVoxels, BackProjectVoxels, ResamplePanel, SpreadPanel,
    ];

    public MethodInfo Method => source.Method;
}
