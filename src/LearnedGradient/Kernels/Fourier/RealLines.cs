using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// A block of real lines, <c>[index][line]</c>, transformed at half the cost: an <see cref="Fft"/> takes the first half of the
/// lines as real parts a and the second as imaginary parts b, and the symmetry of their spectra tells them apart.
/// </summary>
internal static unsafe class RealLines
{
    /// <summary>The lines in a block.</summary>
    public const int Count = Transposition.Side;

    /// <summary>The lanes of their <see cref="Fft"/>.</summary>
    public const int Pairs = Count / 2;

    public static int Blocks(int lines) => Compute.DivideUp(lines, Count);

    /// <summary>Twice the spectra of a and b at one frequency, from the joint spectrum there and at its negative.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Split<T>(float* positive, float* negative, out Complex<T> a, out Complex<T> b)
        where T : unmanaged, ISimd<T>
    {
        Complex<T> plus = Complex<T>.Load(positive, Pairs), minus = Complex<T>.Load(negative, Pairs);
        a = new(plus.Re + minus.Re, plus.Im - minus.Im);
        b = new(plus.Im + minus.Im, minus.Re - plus.Re);
    }

    /// <summary>The transpose of <see cref="Split"/>. It adds, so frequencies that alias each other sum.</summary>
    [MethodImpl(Simd.Inline)]
    public static void Merge<T>(float* positive, float* negative, Complex<T> a, Complex<T> b)
        where T : unmanaged, ISimd<T>
    {
        (Complex<T>.Load(positive, Pairs) + a.PlusI(b)).Store(positive, Pairs);
        (Complex<T>.Load(negative, Pairs) + new Complex<T>(a.Re + b.Im, b.Re - a.Im)).Store(negative, Pairs);
    }
}
