using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Reads a line at a vector of nearby positions. The line has <see cref="Before"/> zeros before its values, and more after
/// them. It needs <see cref="Lanes.CanPermute{T}"/>.
/// </summary>
internal readonly unsafe struct PaddedLine<T>(int count)
    where T : unmanaged, ISimd<T>
{
    public const int Before = 16;

    private readonly T end = T.Broadcast(Before + count);

    /// <summary>The length of a line with its zeros, which a window at its end does not leave.</summary>
    public static int Length(int count) => (Before + count + 3 * 16) & -16;

    /// <summary>How many elements can lie closer to a position than <paramref name="reach"/>, but for rounding.</summary>
    [MethodImpl(Simd.Inline)]
    public static int Taps(float reach) => (int)(2 * reach + 0.99999f);

    /// <summary><c>max(0, 1 - |x|)</c>, the weight of linear interpolation.</summary>
    [MethodImpl(Simd.Inline)]
    public static T Hat(T x) => Lanes.Max(T.Broadcast(1) - Lanes.Abs(x), T.Broadcast(0));

    [MethodImpl(Simd.Inline)]
    public T Interpolate(float* line, T position)
    {
        position = Lanes.Min(Lanes.Max(position, T.Broadcast(Before - 1)), end);
        T whole = Lanes.Floor(position), left, right;
        if (PermuteWindow<T>.TryAround(line, whole, picks: 2, out PermuteWindow<T> window))
            (left, right) = (window.Pick(0), window.Pick(1));
        else
            (left, right) = (GatherWindow<T>.At(line, whole).Pick(0), GatherWindow<T>.At(line, whole).Pick(1));
        return T.MultiplyAdd(position - whole, right - left, left);
    }

    /// <summary>The first of so many elements around each position; or, beyond the line's ends, of as many zeros.</summary>
    [MethodImpl(Simd.Inline)]
    public T First(T position, int taps) =>
        Lanes.Min(Lanes.Max(Lanes.Floor(position + T.Broadcast(1 - 0.5f * taps)), T.Broadcast(Before - taps)), end);
}
