using System.Runtime.InteropServices;
using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace LearnedGradient.Cuda.Tests;

/// <summary>Runs the kernels' C# on ILGPU's CPU accelerator, in the memory of CPU tensors.</summary>
internal sealed class CpuAcceleratorLauncher : IKernelLauncher
{
    private static readonly CPUAccelerator Accelerator =
        new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1)
            .CreateCPUAccelerator(Context.Create().ToContext(), CPUAcceleratorMode.Parallel);

    private static readonly Dictionary<GpuKernel, Kernel> Loaded =
        GpuKernel.All.ToDictionary(kernel => kernel, kernel => Accelerator.LoadAutoGroupedKernel(kernel.Method));

    public void Launch(GpuKernel kernel, int threads, ScanShape shape, ReadOnlySpan<DeviceArray> arrays)
    {
        Type[] types = [.. kernel.Method.GetParameters()[2..].Select(parameter => parameter.ParameterType)];
        Assert.Equal(types.Length, arrays.Length);
        Loaded[kernel].Launch(Accelerator.DefaultStream, threads, [shape, .. arrays.ToArray().Zip(types, Wrap)]);
        Accelerator.Synchronize();
    }

    private static object Wrap(DeviceArray array, Type viewType)
    {
        int elementSize = Marshal.SizeOf(viewType.GenericTypeArguments[0]);
        var buffer = CPUMemoryBuffer.Create(Accelerator, array.Address, array.Length, elementSize);
        return Activator.CreateInstance(viewType, buffer, 0L, array.Length)!;
    }
}
