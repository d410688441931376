using System.Buffers;

namespace LearnedGradient.IO;

/// <summary>A borrowed buffer, which holds whatever its last user left. Reading with these sets off no collection.</summary>
internal readonly struct Pooled<T>(int length) : IDisposable
{
    private readonly T[] array = ArrayPool<T>.Shared.Rent(length);

    public Span<T> Span => array.AsSpan(0, length);

    public Memory<T> Memory => array.AsMemory(0, length);

    public void Dispose() => ArrayPool<T>.Shared.Return(array);
}
