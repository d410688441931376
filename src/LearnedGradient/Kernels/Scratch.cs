using System.Buffers;
using System.Runtime.InteropServices;

// Kernels fill their stack buffers before they read them.
[module: System.Runtime.CompilerServices.SkipLocalsInit]

namespace LearnedGradient.Kernels;

/// <summary>
/// Working memory for one kernel call, aligned to cache lines. It is pooled, since page faults on fresh memory would cost
/// more than many of the kernels.
/// </summary>
internal sealed unsafe class Scratch : IDisposable
{
    private const int CacheLine = 64;

    private readonly List<PinnedGCHandle<float[]>> rented = [];

    public float* Take(int length)
    {
        // One spare line for the alignment, and one so that a vector load may start at the last element.
        var pin = new PinnedGCHandle<float[]>(ArrayPool<float>.Shared.Rent(length + 2 * CacheLine / sizeof(float)));
        rented.Add(pin);
        return (float*)(((nint)pin.GetAddressOfArrayData() + CacheLine - 1) & -CacheLine);
    }

    public float* TakeZeroed(int length)
    {
        float* memory = Take(length);
        new Span<float>(memory, length).Clear();
        return memory;
    }

    public void Dispose()
    {
        foreach (PinnedGCHandle<float[]> pin in rented)
        {
            ArrayPool<float>.Shared.Return(pin.Target);
            pin.Dispose();
        }

        rented.Clear();
    }
}
