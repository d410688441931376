using System.Runtime.CompilerServices;

// The tests swap the kernels that serve a device, which holds for the whole process.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace LearnedGradient.Cuda.Tests;

internal static class TestProcess
{
    /// <summary>Touches the library before torch, so that its loader is in place. The problems are too small to share.</summary>
    [ModuleInitializer]
    public static void Prepare() => Compute.Threads = 1;
}
