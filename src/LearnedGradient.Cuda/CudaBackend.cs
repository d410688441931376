using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda;

/// <summary>Lets the ray and cone transforms, FBP, FDK and all that is built on them, work on tensors on an NVIDIA GPU.</summary>
public static class CudaBackend
{
    private static readonly Lock Enabling = new();

    /// <summary>
    /// Loads the kernels onto a GPU, checks them against the CPU, and returns the device to move tensors and schemes to.
    /// It also turns off cuDNN's TF32 for the process, so that convolutions keep float32's precision. A second call is free.
    /// </summary>
    /// <param name="index">The GPU, counted from 0 among those that <c>CUDA_VISIBLE_DEVICES</c> leaves.</param>
    /// <exception cref="CudaUnavailableException">The GPU cannot be used. The message gives the cause and the remedy.</exception>
    public static Device Enable(int index = 0)
    {
        var device = new Device(DeviceType.CUDA, index);
        lock (Enabling)
        {
            if (ProjectorBackends.Find(device) is null)
            {
                var driver = new NativeDriver();
                Prerequisites.Check(driver, index);
                backends.cudnn.allow_tf32 = false;
                Install(driver, index, device);
            }
        }

        return device;
    }

    /// <summary>The number of GPUs that this process sees. It asks the driver, and does not load libtorch.</summary>
    public static int CountDevices() => Prerequisites.CountDevices(new NativeDriver());

    /// <summary>
    /// Explains an error that a lack of GPU memory caused, with its remedy. For any other error it returns null.
    /// </summary>
    public static string? ExplainShortage(Exception error) => GpuMemory.ExplainShortage(error);

    /// <summary>Registers the kernels of GPU <paramref name="index"/> for a device's tensors, if they pass the check.</summary>
    internal static void Install(ICudaDriver driver, int index, Device device)
    {
        try
        {
            var launcher = new DriverLauncher(driver, index);
            ProjectorBackend backend = GpuProjector.Backend(launcher, device);
            var volumes = new GpuVolumeBackend(launcher, device);
            SelfCheck.Run(backend, device);
            SelfCheck.Run(volumes, device);
            ProjectorBackends.Register(device, volumes);
            ProjectorBackends.Register(device, backend);
        }
        catch (ExternalException error)
        {
            throw new CudaUnavailableException(
                GpuMemory.ExplainShortage(error) ??
                $"GPU {index} could not run the kernels: {error.Message.Split('\n')[0].TrimEnd('.')}. " +
                "Check that nvidia-smi shows it free, update the NVIDIA driver, or use the CPU.",
                error);
        }
    }
}
