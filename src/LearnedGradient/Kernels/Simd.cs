using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>A vector of floats. Each kernel is written once over this, and the JIT compiles a copy for each width.</summary>
internal unsafe interface ISimd<T>
    where T : unmanaged, ISimd<T>
{
    static abstract int Count { get; }

    static abstract T operator +(T a, T b);

    static abstract T operator -(T a, T b);

    static abstract T operator -(T a);

    static abstract T operator *(T a, T b);

    static abstract T Broadcast(float value);

    static abstract T Load(float* source);

    /// <summary>a b + c, fused where the processor can.</summary>
    static abstract T MultiplyAdd(T a, T b, T c);

    void Store(float* destination);
}

internal static class Simd
{
    public const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    /// <summary>For inner loops: compiled fully at first call, not after a slow warm-up.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>
    /// Floats in the widest register. <c>Vector512.IsHardwareAccelerated</c> is false on some Xeons that gain from AVX-512.
    /// </summary>
    public static int Width { get; } = Avx512F.IsSupported ? 16 : Avx2.IsSupported ? 8 : 4;

    /// <summary>The JIT does not turn a vector's multiplication into a shift by itself.</summary>
    [MethodImpl(Inline)]
    public static Vector<int> Times(Vector<int> values, int powerOfTwo) => values << BitOperations.Log2((uint)powerOfTwo);
}

internal readonly unsafe struct Float1(float value) : ISimd<Float1>
{
    private readonly float value = value;

    public static int Count => 1;

    [MethodImpl(Simd.Inline)] public static Float1 operator +(Float1 a, Float1 b) => new(a.value + b.value);
    [MethodImpl(Simd.Inline)] public static Float1 operator -(Float1 a, Float1 b) => new(a.value - b.value);
    [MethodImpl(Simd.Inline)] public static Float1 operator -(Float1 a) => new(-a.value);
    [MethodImpl(Simd.Inline)] public static Float1 operator *(Float1 a, Float1 b) => new(a.value * b.value);
    [MethodImpl(Simd.Inline)] public static Float1 Broadcast(float value) => new(value);
    [MethodImpl(Simd.Inline)] public static Float1 Load(float* source) => new(*source);
    [MethodImpl(Simd.Inline)] public void Store(float* destination) => *destination = value;

    [MethodImpl(Simd.Inline)]
    public static Float1 MultiplyAdd(Float1 a, Float1 b, Float1 c) => new(float.MultiplyAddEstimate(a.value, b.value, c.value));
}

/// <summary>The portable width: SSE, NEON, or plain code.</summary>
internal readonly unsafe struct Float4(Vector128<float> value) : ISimd<Float4>
{
    private readonly Vector128<float> value = value;

    public static int Count => 4;

    [MethodImpl(Simd.Inline)] public static Float4 operator +(Float4 a, Float4 b) => new(a.value + b.value);
    [MethodImpl(Simd.Inline)] public static Float4 operator -(Float4 a, Float4 b) => new(a.value - b.value);
    [MethodImpl(Simd.Inline)] public static Float4 operator -(Float4 a) => new(-a.value);
    [MethodImpl(Simd.Inline)] public static Float4 operator *(Float4 a, Float4 b) => new(a.value * b.value);
    [MethodImpl(Simd.Inline)] public static Float4 Broadcast(float value) => new(Vector128.Create(value));
    [MethodImpl(Simd.Inline)] public static Float4 Load(float* source) => new(Vector128.Load(source));
    [MethodImpl(Simd.Inline)] public void Store(float* destination) => value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Float4 MultiplyAdd(Float4 a, Float4 b, Float4 c) =>
        new(Vector128.MultiplyAddEstimate(a.value, b.value, c.value));
}

/// <summary>An AVX2 register.</summary>
internal readonly unsafe struct Float8(Vector256<float> value) : ISimd<Float8>
{
    private readonly Vector256<float> value = value;

    public static int Count => 8;

    [MethodImpl(Simd.Inline)] public static Float8 operator +(Float8 a, Float8 b) => new(a.value + b.value);
    [MethodImpl(Simd.Inline)] public static Float8 operator -(Float8 a, Float8 b) => new(a.value - b.value);
    [MethodImpl(Simd.Inline)] public static Float8 operator -(Float8 a) => new(-a.value);
    [MethodImpl(Simd.Inline)] public static Float8 operator *(Float8 a, Float8 b) => new(a.value * b.value);
    [MethodImpl(Simd.Inline)] public static Float8 Broadcast(float value) => new(Vector256.Create(value));
    [MethodImpl(Simd.Inline)] public static Float8 Load(float* source) => new(Vector256.Load(source));
    [MethodImpl(Simd.Inline)] public void Store(float* destination) => value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Float8 MultiplyAdd(Float8 a, Float8 b, Float8 c) =>
        new(Vector256.MultiplyAddEstimate(a.value, b.value, c.value));
}

/// <summary>An AVX-512 register. Other processors run it as two halves.</summary>
internal readonly unsafe struct Float16(Vector512<float> value) : ISimd<Float16>
{
    private readonly Vector512<float> value = value;

    public static int Count => 16;

    [MethodImpl(Simd.Inline)] public static Float16 operator +(Float16 a, Float16 b) => new(a.value + b.value);
    [MethodImpl(Simd.Inline)] public static Float16 operator -(Float16 a, Float16 b) => new(a.value - b.value);
    [MethodImpl(Simd.Inline)] public static Float16 operator -(Float16 a) => new(-a.value);
    [MethodImpl(Simd.Inline)] public static Float16 operator *(Float16 a, Float16 b) => new(a.value * b.value);
    [MethodImpl(Simd.Inline)] public static Float16 Broadcast(float value) => new(Vector512.Create(value));
    [MethodImpl(Simd.Inline)] public static Float16 Load(float* source) => new(Vector512.Load(source));
    [MethodImpl(Simd.Inline)] public void Store(float* destination) => value.Store(destination);

    [MethodImpl(Simd.Inline)]
    public static Float16 MultiplyAdd(Float16 a, Float16 b, Float16 c) =>
        new(Vector512.MultiplyAddEstimate(a.value, b.value, c.value));
}
