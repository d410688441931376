using System.Runtime.InteropServices;
using LearnedGradient.Kernels;

namespace LearnedGradient.Cuda;

/// <summary>Keeps one geometry's tables on a device, and hands batches of slices to the kernels.</summary>
internal sealed class GpuProjector : IDeviceProjector
{
    // Kernels index with 32 bits, so a larger batch is split. Any one slice is smaller than this.
    private const int MostValuesInLaunch = 1 << 28;

    private readonly IKernelLauncher launcher;
    private readonly ScanShape shape;
    private readonly int slicesInLaunch;
    private readonly Pass project;
    private readonly Pass backProject;

    private GpuProjector(IKernelLauncher launcher, Device device, ScanGeometry geometry, Discretization method, int mostValues)
    {
        this.launcher = launcher;
        shape = ScanShape.Of(geometry);
        slicesInLaunch = mostValues / Math.Max(shape.Pixels, shape.Rays);

        Tensor views = Upload([.. geometry.Angles.Select(degrees => View.At(geometry, degrees))], device);
        if (method == Discretization.RayDriven)
        {
            Tensor rays = Upload(TraceRays(geometry), device);
            (project, backProject) = (new(GpuKernel.ProjectRays, [rays]), new(GpuKernel.BackProjectRays, [rays, views]));
        }
        else
        {
            (project, backProject) = (new(GpuKernel.ProjectPixels, [views]), new(GpuKernel.BackProjectPixels, [views]));
        }
    }

    public static ProjectorBackend Backend(IKernelLauncher launcher, Device device, int mostValues = MostValuesInLaunch) =>
        (geometry, discretization) => new GpuProjector(launcher, device, geometry, discretization, mostValues);

    public void Project(Tensor images, Tensor sinograms) => InParts(images, sinograms, (source, target) =>
        Launch(project, [source, source.mT.contiguous()], target));

    public void BackProject(Tensor sinograms, Tensor images) => InParts(sinograms, images, (source, target) =>
        Launch(backProject, [source], target));

    private static Ray[] TraceRays(ScanGeometry geometry)
    {
        int cells = geometry.Detector.Count;
        var rays = new Ray[geometry.Angles.Count * cells];
        for (int view = 0; view < geometry.Angles.Count; view++)
        {
            (double sin, double cos) = double.SinCosPi(geometry.Angles[view] / 180);
            for (int cell = 0; cell < cells; cell++)
                rays[view * cells + cell] = new Ray(JosephRay.Trace(geometry, sin, cos, cell));
        }

        return rays;
    }

    /// <summary>A table of structs of floats, in libtorch's memory. It lasts until the projector is collected.</summary>
    public static Tensor Upload<T>(T[] table, Device device)
        where T : unmanaged =>
        Tensors.Scoped(() =>
        {
            ReadOnlySpan<float> values = MemoryMarshal.Cast<T, float>(table.AsSpan());
            return Tensors.From(values, table.Length, values.Length / table.Length).to(device);
        }).DetachFromDisposeScope();

    private void InParts(Tensor source, Tensor target, Action<Tensor, Tensor> launch)
    {
        long slices = source.numel() / (source.size(-2) * source.size(-1));
        for (long first = 0; first < slices; first += slicesInLaunch)
        {
            // Freeing what a queued kernel has yet to read is safe: libtorch reuses memory in the order of the same stream.
            using DisposeScope scope = NewDisposeScope();
            launch(Part(source, first), Part(target, first));
        }

        Tensor Part(Tensor batch, long first) =>
            batch.view(slices, batch.size(-2), batch.size(-1)).narrow(0, first, Math.Min(slicesInLaunch, slices - first));
    }

    private void Launch(Pass pass, Tensor[] sources, Tensor target)
    {
        IEnumerable<Tensor> arrays = pass.Tables.Concat(sources.Append(target).Select(batch => batch.view(-1)));
        launcher.Launch(pass.Kernel, (int)target.numel(), shape, [.. arrays.Select(DeviceArray.Of)]);
    }

    private sealed record Pass(GpuKernel Kernel, Tensor[] Tables);
}
