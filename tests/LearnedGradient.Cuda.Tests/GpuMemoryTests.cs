using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda.Tests;

public class GpuMemoryTests
{
    [Theory]
    [InlineData("CUDA out of memory. Tried to allocate 20.00 MiB. GPU 0 has a total capacity of 7.79 GiB", "for 20.00 MiB more")]
    [InlineData("CUDA error: out of memory\nCUDA kernel errors might be asynchronously reported", "out of memory. Stop")]
    [InlineData("CUDA error: CUBLAS_STATUS_ALLOC_FAILED when calling `cublasCreate(handle)`", "out of memory. Stop")]
    [InlineData("cuFFT error: CUFFT_ALLOC_FAILED", "out of memory. Stop")]
    [InlineData("cuDNN error: CUDNN_STATUS_INTERNAL_ERROR_DEVICE_ALLOCATION_FAILED", "out of memory. Stop")]
    public void A_full_GPU_is_recognised_however_it_is_wrapped(string message, string expected)
    {
        var error = new LibTorchError(message);
        var wrapped = new AggregateException(new IOException(), new IOException("", error));
        Assert.Contains(expected, GpuMemory.ExplainShortage(error));
        Assert.Contains(expected, GpuMemory.ExplainShortage(wrapped));
    }

    [Fact]
    public void Other_errors_are_not_blamed_on_it()
    {
        Assert.Null(GpuMemory.ExplainShortage(new LibTorchError("CUDA error: an illegal memory access was encountered")));
        Assert.Null(GpuMemory.ExplainShortage(new LibTorchError("DefaultCPUAllocator: can't allocate memory")));
        Assert.Null(GpuMemory.ExplainShortage(new FileNotFoundException("CUDA out of memory.npy")));
    }

    [Theory, OnGpu]
    public void The_real_error_is_recognised(Hardware hardware)
    {
        Exception error = Record.Exception(() => Rig.On(hardware, device => empty(1L << 42, device: device)));
        Assert.NotNull(GpuMemory.ExplainShortage(error));
    }

    private sealed class LibTorchError(string message) : ExternalException(message);
}
