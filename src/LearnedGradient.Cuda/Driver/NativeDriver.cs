using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace LearnedGradient.Cuda;

/// <summary>NVIDIA's driver library. Names and numbers are those of <c>cuda.h</c>.</summary>
internal sealed unsafe partial class NativeDriver : ICudaDriver
{
    public const string Library = "libcuda.so.1";

    private const int Success = 0;
    private const int NoDevice = 100;
    private const int CapabilityMajor = 75;
    private const int CapabilityMinor = 76;

    // The legacy default stream. libtorch stays on it, since TorchSharp offers no other.
    private const nint DefaultStream = 0;

    public Version CudaVersion()
    {
        Check(cuDriverGetVersion(out int version));
        return new Version(version / 1000, version % 1000 / 10);
    }

    public int CountDevices()
    {
        int status = cuInit(0);
        if (status == NoDevice)
            return 0;

        Check(status, nameof(cuInit));
        Check(cuDeviceGetCount(out int count));
        return count;
    }

    public Version ComputeCapability(int index)
    {
        Check(cuDeviceGetAttribute(out int major, CapabilityMajor, Handle(index)));
        Check(cuDeviceGetAttribute(out int minor, CapabilityMinor, Handle(index)));
        return new Version(major, minor);
    }

    public nint RetainPrimaryContext(int index)
    {
        Check(cuDevicePrimaryCtxRetain(out nint context, Handle(index)));
        return context;
    }

    public void PushContext(nint context) => Check(cuCtxPushCurrent_v2(context));

    public void PopContext() => Check(cuCtxPopCurrent_v2(out _));

    public nint Load(Ptx kernel)
    {
        Check(cuModuleLoadData(out nint module, kernel.Text));
        Check(cuModuleGetFunction(out nint function, module, kernel.Entry));
        return function;
    }

    public void Launch(nint function, int blocks, int threadsInBlock, void** arguments) =>
        Check(cuLaunchKernel(function, blocks, 1, 1, threadsInBlock, 1, 1, 0, DefaultStream, arguments, null));

    private static int Handle(int index)
    {
        Check(cuDeviceGet(out int device, index));
        return device;
    }

    private static void Check(int status, [CallerArgumentExpression(nameof(status))] string call = "")
    {
        if (status == Success)
            return;

        string? error = cuGetErrorName(status, out nint name) == Success ? Marshal.PtrToStringUTF8(name) : null;
        throw new CudaDriverException(call.Split('(')[0], error ?? $"error {status}");
    }

    [LibraryImport(Library)]
    private static partial int cuDriverGetVersion(out int version);

    [LibraryImport(Library)]
    private static partial int cuInit(uint flags);

    [LibraryImport(Library)]
    private static partial int cuGetErrorName(int status, out nint name);

    [LibraryImport(Library)]
    private static partial int cuDeviceGetCount(out int count);

    [LibraryImport(Library)]
    private static partial int cuDeviceGet(out int device, int index);

    [LibraryImport(Library)]
    private static partial int cuDeviceGetAttribute(out int value, int attribute, int device);

    [LibraryImport(Library)]
    private static partial int cuDevicePrimaryCtxRetain(out nint context, int device);

    [LibraryImport(Library)]
    private static partial int cuCtxPushCurrent_v2(nint context);

    [LibraryImport(Library)]
    private static partial int cuCtxPopCurrent_v2(out nint context);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int cuModuleLoadData(out nint module, string image);

    [LibraryImport(Library, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int cuModuleGetFunction(out nint function, nint module, string name);

    [LibraryImport(Library)]
    private static partial int cuLaunchKernel(
        nint function, int gridX, int gridY, int gridZ, int blockX, int blockY, int blockZ,
        int sharedBytes, nint stream, void** arguments, void** extra);
}
