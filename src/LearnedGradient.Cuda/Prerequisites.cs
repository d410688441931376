using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda;

/// <summary>What must be there before a GPU is used. Each lack is a <see cref="CudaUnavailableException"/>.</summary>
internal static class Prerequisites
{
    // libtorch is built with CUDA 12.8, which runs on the drivers of any CUDA 12.
    private static readonly Version OldestDriver = new(12, 0);

    public static void Check(ICudaDriver driver, int index)
    {
        // Asking TorchSharp would not tell a CPU-only build from a missing library or driver.
        if (!NativeLibrary.TryLoad("torch_cuda", typeof(torch).Assembly, null, out _))
            CheckLibrary(TorchLoader.Find("libtorch_cuda.so"));

        CheckHardware(driver, index);
        if (index >= cuda.device_count())
        {
            throw new CudaUnavailableException(
                $"The NVIDIA driver offers GPU {index}, but libtorch cannot use it. Update the driver, or use the CPU.");
        }
    }

    /// <summary>Loads libtorch's CUDA library, whose path is null if there is none.</summary>
    public static void CheckLibrary(string? path)
    {
        const string Supply =
            $"build with -p:TorchBackend=none and set {SuppliedTorch.Variable} to PyTorch {SuppliedTorch.Release} for CUDA";
        if (path is null)
        {
            throw new CudaUnavailableException(
                $"This libtorch is CPU-only. Build with -p:TorchBackend=cuda, or {Supply}, as docs/gpu.md describes.");
        }

        if (TorchLoader.LoadError(path) is { } error)
        {
            throw new CudaUnavailableException(
                $"libtorch's CUDA library cannot be loaded: {error}. Add any missing library to LD_LIBRARY_PATH, or {Supply}.");
        }
    }

    public static void CheckHardware(ICudaDriver driver, int index)
    {
        int count = CountDevices(driver);
        if (count == 0)
        {
            throw new CudaUnavailableException(
                "The NVIDIA driver finds no GPU. Check nvidia-smi and CUDA_VISIBLE_DEVICES, or use the CPU.");
        }

        if (index < 0 || index >= count)
            throw new CudaUnavailableException($"There is no GPU {index}. Choose one from cuda:0 to cuda:{count - 1}.");

        Version capability = driver.ComputeCapability(index);
        if (capability < PtxCompiler.OldestCapability)
        {
            throw new CudaUnavailableException(
                $"GPU {index} has compute capability {capability}, but the kernels need {PtxCompiler.OldestCapability}. " +
                "Use a newer GPU, or the CPU.");
        }
    }

    public static int CountDevices(ICudaDriver driver)
    {
        try
        {
            Version version = driver.CudaVersion();
            return version >= OldestDriver
                ? driver.CountDevices()
                : throw new CudaUnavailableException(
                    $"The NVIDIA driver supports CUDA {version}, but libtorch needs {OldestDriver}. Update it, or use the CPU.");
        }
        catch (DllNotFoundException error)
        {
            throw new CudaUnavailableException(
                $"There is no NVIDIA driver: {NativeDriver.Library} cannot be loaded. " +
                "Install the Linux driver, give a container the GPU (docker run --gpus all), or use the CPU.",
                error);
        }
        catch (CudaDriverException error)
        {
            throw new CudaUnavailableException(
                $"The NVIDIA driver does not start: {error.Message} Check nvidia-smi, restart after an update, or use the CPU.",
                error);
        }
    }
}
