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

    public static IReadOnlyList<GpuKernel> All { get; } = [ProjectRays, BackProjectRays, ProjectPixels, BackProjectPixels];

    public MethodInfo Method => source.Method;
}
