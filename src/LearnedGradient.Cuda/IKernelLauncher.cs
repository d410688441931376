namespace LearnedGradient.Cuda;

/// <summary>Runs kernels where the tensors are.</summary>
internal interface IKernelLauncher
{
    /// <summary>Queues a kernel behind the work that libtorch has queued. Any thread may call this.</summary>
    void Launch(GpuKernel kernel, int threads, ScanShape shape, ReadOnlySpan<DeviceArray> arrays);
}

/// <summary>A kernel's view of memory, laid out as ILGPU expects an <c>ArrayView</c> argument.</summary>
/// <param name="Address">The first element, on the tensor's device.</param>
/// <param name="Length">The number of elements.</param>
internal readonly record struct DeviceArray(nint Address, long Length)
{
    /// <summary>The memory of a contiguous float32 tensor, with an element for each entry of its first dimension.</summary>
    public static DeviceArray Of(Tensor tensor) =>
        new(tensor.storage<float>().data_ptr() + (nint)tensor.storage_offset() * sizeof(float), tensor.size(0));
}
