using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda;

/// <summary>The part of the CUDA driver API that is used. A call that fails throws <see cref="CudaDriverException"/>.</summary>
internal unsafe interface ICudaDriver
{
    /// <summary>The newest CUDA that the driver supports.</summary>
    /// <exception cref="DllNotFoundException">There is no driver.</exception>
    Version CudaVersion();

    /// <summary>Starts the driver, which the calls below need, and counts its GPUs.</summary>
    int CountDevices();

    Version ComputeCapability(int index);

    /// <summary>The context that the CUDA runtime, and so libtorch, uses on a GPU.</summary>
    nint RetainPrimaryContext(int index);

    /// <summary>Makes a context the calling thread's current one, until <see cref="PopContext"/>.</summary>
    void PushContext(nint context);

    void PopContext();

    /// <summary>Translates a kernel for the current context's GPU.</summary>
    nint Load(Ptx kernel);

    /// <summary>Queues a kernel on the current context's default stream, given a pointer to each of its arguments.</summary>
    void Launch(nint function, int blocks, int threadsInBlock, void** arguments);
}

/// <summary>A failed call, with the driver's name for the error.</summary>
internal sealed class CudaDriverException(string call, string error) : ExternalException($"{call} failed with {error}.");
