using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda.Tests;

/// <summary>
/// libtorch's lazy device computes on the CPU but, like a GPU, is a place of its own: its tensors do not mix with the CPU's,
/// and their memory cannot be read. The meta device would be simpler, but has no FFT, convolution or ReLU without Python.
/// </summary>
internal static partial class LazyDevice
{
    private const DeviceType Lazy = (DeviceType)17;

    static LazyDevice()
    {
        InitializeDeviceType(DeviceType.CPU);
        InitTorchScriptBackend();
        LazySplit.Register();
    }

    public static Tensor Run(Func<Device, Tensor> compute)
    {
        // Each graph runs once, so optimising it would be most of the time. The setting belongs to the thread.
        SetGraphExecutorOptimize(false);
        return Rig.With((geometry, method) => new ThroughHost(new Projector(geometry, method)), new Device(Lazy, 0), compute);
    }

    [LibraryImport("torch_cpu", EntryPoint = "_ZN5torch3jit24setGraphExecutorOptimizeEb")]
    private static partial void SetGraphExecutorOptimize([MarshalAs(UnmanagedType.U1)] bool optimize);

    [LibraryImport("torch_cpu", EntryPoint = "_ZN5torch4lazy22InitTorchScriptBackendEv")]
    private static partial void InitTorchScriptBackend();

    private sealed class ThroughHost(Projector cpu) : IDeviceProjector
    {
        public void Project(Tensor images, Tensor sinograms) => sinograms.copy_(cpu.Apply(images.detach().cpu()));

        public void BackProject(Tensor sinograms, Tensor images) => images.copy_(cpu.Adjoint.Apply(sinograms.detach().cpu()));
    }
}
