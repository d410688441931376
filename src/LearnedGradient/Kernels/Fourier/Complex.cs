using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>A vector of complex numbers. Real and imaginary parts lie apart, so no operation shuffles lanes.</summary>
internal readonly unsafe struct Complex<T>(T re, T im)
    where T : unmanaged, ISimd<T>
{
    public readonly T Re = re, Im = im;

    public Complex<T> Conjugate { [MethodImpl(Simd.Inline)] get => new(Re, -Im); }

    [MethodImpl(Simd.Inline)] public static Complex<T> operator +(Complex<T> a, Complex<T> b) => new(a.Re + b.Re, a.Im + b.Im);
    [MethodImpl(Simd.Inline)] public static Complex<T> operator -(Complex<T> a, Complex<T> b) => new(a.Re - b.Re, a.Im - b.Im);
    [MethodImpl(Simd.Inline)] public static Complex<T> operator *(Complex<T> a, T b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Simd.Inline)]
    public static Complex<T> operator *(Complex<T> a, Complex<T> b) =>
        new(T.MultiplyAdd(-a.Im, b.Im, a.Re * b.Re), T.MultiplyAdd(a.Im, b.Re, a.Re * b.Im));

    /// <summary>Reads real parts at <paramref name="at"/>, and imaginary parts <paramref name="apart"/> floats on.</summary>
    [MethodImpl(Simd.Inline)]
    public static Complex<T> Load(float* at, nint apart) => new(T.Load(at), T.Load(at + apart));

    [MethodImpl(Simd.Inline)]
    public void Store(float* at, nint apart)
    {
        Re.Store(at);
        Im.Store(at + apart);
    }

    /// <summary>this + i b.</summary>
    [MethodImpl(Simd.Inline)]
    public Complex<T> PlusI(Complex<T> b) => new(Re - b.Im, Im + b.Re);

    /// <summary>this - i b.</summary>
    [MethodImpl(Simd.Inline)]
    public Complex<T> MinusI(Complex<T> b) => new(Re + b.Im, Im - b.Re);
}
