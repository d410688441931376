using System.Reflection;
using Xunit.Sdk;

namespace LearnedGradient.Cuda.Tests;

/// <summary>What runs in a GPU's place, or the GPU itself.</summary>
public enum Hardware
{
    CpuAccelerator,
    PtxInterpreter,
    LazyDevice,
    Gpu,
}

/// <summary>Runs one computation on the CPU's own path and on other hardware.</summary>
internal static class Rig
{
    // On problems this small, libtorch's other threads would only spin.
    static Rig() => set_num_threads(1);

    /// <summary>The result on the given hardware, as a CPU tensor. <c>compute</c> is told where to put its inputs.</summary>
    public static Tensor On(Hardware hardware, Func<Device, Tensor> compute) => hardware switch
    {
        Hardware.CpuAccelerator => With(GpuProjector.Backend(new CpuAcceleratorLauncher(), CPU), CPU, compute),
        Hardware.PtxInterpreter => With(GpuProjector.Backend(new DriverLauncher(new RecordingDriver(), 0), CPU), CPU, compute),
        Hardware.LazyDevice => LazyDevice.Run(compute),
        _ => Fetch(CudaBackend.Enable(), compute),
    };

    public static Tensor With(ProjectorBackend backend, Device device, Func<Device, Tensor> compute)
    {
        ProjectorBackends.Register(device, backend);
        try
        {
            return Fetch(device, compute);
        }
        finally
        {
            ProjectorBackends.Unregister(device);
        }
    }

    public static void AssertMatchesCpu(Hardware hardware, Func<Device, Tensor> compute, double tolerance = 1e-5)
    {
        using DisposeScope scope = NewDisposeScope();
        AssertClose(compute(CPU), On(hardware, compute), tolerance);
    }

    /// <summary>No value may differ by more than the tolerance times the largest.</summary>
    public static void AssertClose(Tensor expected, Tensor actual, double tolerance = 1e-5)
    {
        Assert.Equal(expected.shape, actual.shape);
        Assert.InRange((actual - expected).abs().max().item<float>(), 0, tolerance * expected.abs().max().item<float>());
    }

    private static Tensor Fetch(Device device, Func<Device, Tensor> compute)
    {
        Tensor result = compute(device);
        Assert.Equal(device.type, result.device_type);
        return result.detach().to(CPU);
    }
}

/// <summary>A theory's case for a real GPU. It is skipped if there is none, but not if one fails its self-check.</summary>
public sealed class OnGpuAttribute : DataAttribute
{
    public OnGpuAttribute() => Skip = Absence;

    /// <summary>Why there is no GPU to test, or null if there is one.</summary>
    public static string? Absence { get; } =
        (Record.Exception(() => Prerequisites.Check(new NativeDriver(), 0)) as CudaUnavailableException)?.Message;

    public override IEnumerable<object[]> GetData(MethodInfo testMethod) => [[Hardware.Gpu]];
}
