using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>Fetches, for each lane, the values at its own index and just after it.</summary>
internal unsafe interface IWindow<TSelf, T>
    where TSelf : struct, IWindow<TSelf, T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>The indices are whole numbers that never fall from one lane to the next.</summary>
    static abstract TSelf At(float* values, T indices);

    /// <summary><c>values[index + offset]</c>.</summary>
    T Pick(int offset);
}

/// <summary>
/// For indices that lie within two vectors of the first: two loads serve all picks, and each is a permute. The loads may
/// reach that far past the last value.
/// </summary>
internal readonly unsafe struct PermuteWindow<T>(T low, T high, T places) : IWindow<PermuteWindow<T>, T>
    where T : unmanaged, ISimd<T>
{
    /// <summary>Whether indices that are <paramref name="stride"/> apart, rounded down, and their picks all fit.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool Holds(float stride, int picks) =>
        Lanes.CanPermute<T>() && (T.Count - 1) * stride + picks < 2 * T.Count - 0.5f;

    [MethodImpl(Simd.Inline)]
    public static PermuteWindow<T> At(float* values, T indices)
    {
        if (typeof(T) == typeof(Float16))
        {
            Vector512<int> whole = Vector512.ConvertToInt32Native(Lanes.As512(indices));
            Vector512<int> places = whole - Avx512F.BroadcastScalarToVector512(whole.GetLower().GetLower());
            return Load(values + (uint)whole.ToScalar(), Unsafe.BitCast<Vector512<int>, T>(places));
        }
        else
        {
            Vector256<int> whole = Vector256.ConvertToInt32Native(Lanes.As256(indices));
            Vector256<int> places = whole - Avx2.BroadcastScalarToVector256(whole.GetLower());
            return Load(values + (uint)whole.ToScalar(), Unsafe.BitCast<Vector256<int>, T>(places));
        }
    }

    /// <summary>For indices that rise or fall at any pace. Returns whether so many picks fit.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool TryAround(float* values, T indices, int picks, out PermuteWindow<T> window)
    {
        if (typeof(T) == typeof(Float16))
        {
            Vector512<int> whole = Vector512.ConvertToInt32Native(Lanes.As512(indices));
            Vector128<int> first = Vector512.Min(whole, Avx512F.AlignRight32(whole, whole, 15)).GetLower().GetLower();
            Vector512<int> places = whole - Avx512F.BroadcastScalarToVector512(first);
            window = Load(values + (uint)first.ToScalar(), Unsafe.BitCast<Vector512<int>, T>(places));
            return !Vector512.GreaterThanAny(places.AsUInt32(), Vector512.Create(32 - (uint)picks));
        }
        else
        {
            Vector256<int> whole = Vector256.ConvertToInt32Native(Lanes.As256(indices));
            Vector128<int> first = Vector256.Min(whole, Avx2.PermuteVar8x32(whole, Vector256.Create(7))).GetLower();
            Vector256<int> places = whole - Avx2.BroadcastScalarToVector256(first);
            window = Load(values + (uint)first.ToScalar(), Unsafe.BitCast<Vector256<int>, T>(places));
            return !Vector256.GreaterThanAny(places.AsUInt32(), Vector256.Create(16 - (uint)picks));
        }
    }

    [MethodImpl(Simd.Inline)]
    public T Pick(int offset)
    {
        if (typeof(T) == typeof(Float16))
        {
            return Unsafe.BitCast<Vector512<float>, T>(Avx512F.PermuteVar16x32x2(
                Lanes.As512(low), Lanes.As512(places).AsInt32() + Vector512.Create(offset), Lanes.As512(high)));
        }

        // Bit 3 of a place says which half holds it, and the shift makes that the sign by which a blend chooses.
        Vector256<int> at = Lanes.As256(places).AsInt32() + Vector256.Create(offset);
        return Unsafe.BitCast<Vector256<float>, T>(Avx.BlendVariable(
            Avx2.PermuteVar8x32(Lanes.As256(low), at), Avx2.PermuteVar8x32(Lanes.As256(high), at), (at << 28).AsSingle()));
    }

    [MethodImpl(Simd.Inline)]
    private static PermuteWindow<T> Load(float* first, T places) => new(T.Load(first), T.Load(first + T.Count), places);
}

/// <summary>For indices any distance apart, on any processor: a load for each lane.</summary>
internal readonly unsafe struct GatherWindow<T>(float* values, T indices) : IWindow<GatherWindow<T>, T>
    where T : unmanaged, ISimd<T>
{
    [MethodImpl(Simd.Inline)]
    public static GatherWindow<T> At(float* values, T indices) => new(values, indices);

    [MethodImpl(Simd.Inline)]
    public T Pick(int offset) =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Gather(values + offset, Lanes.As512(indices)))
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Gather(values + offset, Lanes.As256(indices)))
        : Unsafe.BitCast<Vector128<float>, T>(Gather(values + offset, Lanes.As128(indices)));

    [MethodImpl(Simd.Inline)]
    private static Vector512<float> Gather(float* values, Vector512<float> at) =>
        Vector512.Create(Gather(values, at.GetLower()), Gather(values, at.GetUpper()));

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Gather(float* values, Vector256<float> at) =>
        Vector256.Create(Gather(values, at.GetLower()), Gather(values, at.GetUpper()));

    [MethodImpl(Simd.Inline)]
    private static Vector128<float> Gather(float* values, Vector128<float> at)
    {
        Vector128<uint> whole = Vector128.ConvertToInt32Native(at).AsUInt32();
        return Vector128.Create(
            values[whole.GetElement(0)], values[whole.GetElement(1)], values[whole.GetElement(2)], values[whole.GetElement(3)]);
    }
}
