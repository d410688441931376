using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>What interpolation needs of a vector besides arithmetic. The JIT keeps only the branch of its width.</summary>
internal static class Lanes
{
    /// <summary>0, 1, 2 and so on.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Indices<T>()
        where T : unmanaged, ISimd<T> =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Vector512<float>.Indices)
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Vector256<float>.Indices)
        : Unsafe.BitCast<Vector128<float>, T>(Vector128<float>.Indices);

    [MethodImpl(Simd.Inline)]
    public static T Floor<T>(T a)
        where T : unmanaged, ISimd<T> =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Vector512.Floor(As512(a)))
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Vector256.Floor(As256(a)))
        : Unsafe.BitCast<Vector128<float>, T>(Vector128.Floor(As128(a)));

    [MethodImpl(Simd.Inline)]
    public static T Abs<T>(T a)
        where T : unmanaged, ISimd<T> =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Vector512.Abs(As512(a)))
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Vector256.Abs(As256(a)))
        : Unsafe.BitCast<Vector128<float>, T>(Vector128.Abs(As128(a)));

    [MethodImpl(Simd.Inline)]
    public static T Max<T>(T a, T b)
        where T : unmanaged, ISimd<T> =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Vector512.MaxNative(As512(a), As512(b)))
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Vector256.MaxNative(As256(a), As256(b)))
        : Unsafe.BitCast<Vector128<float>, T>(Vector128.MaxNative(As128(a), As128(b)));

    [MethodImpl(Simd.Inline)]
    public static T Min<T>(T a, T b)
        where T : unmanaged, ISimd<T> =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Vector512.MinNative(As512(a), As512(b)))
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Vector256.MinNative(As256(a), As256(b)))
        : Unsafe.BitCast<Vector128<float>, T>(Vector128.MinNative(As128(a), As128(b)));

    [MethodImpl(Simd.Inline)]
    public static T Reciprocal<T>(T a)
        where T : unmanaged, ISimd<T> =>
        typeof(T) == typeof(Float16) ? Unsafe.BitCast<Vector512<float>, T>(Vector512<float>.One / As512(a))
        : typeof(T) == typeof(Float8) ? Unsafe.BitCast<Vector256<float>, T>(Vector256<float>.One / As256(a))
        : Unsafe.BitCast<Vector128<float>, T>(Vector128<float>.One / As128(a));

    /// <summary>Whether the processor has the permutes of a <see cref="PermuteWindow{T}"/>.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool CanPermute<T>() =>
        typeof(T) == typeof(Float16) ? Avx512F.IsSupported : typeof(T) == typeof(Float8) && Avx2.IsSupported;

    [MethodImpl(Simd.Inline)] public static Vector512<float> As512<T>(T a) => Unsafe.BitCast<T, Vector512<float>>(a);
    [MethodImpl(Simd.Inline)] public static Vector256<float> As256<T>(T a) => Unsafe.BitCast<T, Vector256<float>>(a);
    [MethodImpl(Simd.Inline)] public static Vector128<float> As128<T>(T a) => Unsafe.BitCast<T, Vector128<float>>(a);
}
