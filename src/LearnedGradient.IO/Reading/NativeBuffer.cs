using System.Runtime.InteropServices;

namespace LearnedGradient.IO;

/// <summary>Memory outside the managed heap: it may exceed 2 GB, sets off no collection, and is given back at once.</summary>
internal sealed unsafe class NativeBuffer : SafeHandle
{
    public NativeBuffer(long bytes)
        : base(invalidHandleValue: 0, ownsHandle: true) => (handle, Bytes) = ((nint)NativeMemory.Alloc((nuint)bytes), bytes);

    public long Bytes { get; }

    public override bool IsInvalid => handle == 0;

    /// <summary><paramref name="start"/> and <paramref name="length"/> count values, not bytes.</summary>
    public Span<T> Slice<T>(long start, int length)
        where T : unmanaged
    {
        ObjectDisposedException.ThrowIf(IsClosed, this);
        ArgumentOutOfRangeException.ThrowIfNegative(start);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((start + length) * sizeof(T), Bytes);
        return new Span<T>((T*)handle + start, length);
    }

    protected override bool ReleaseHandle()
    {
        NativeMemory.Free((void*)handle);
        return true;
    }
}
