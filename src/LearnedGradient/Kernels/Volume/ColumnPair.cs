using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>The positions <c>Start + i * Stride</c> along a column, for i below <c>Count</c>. The stride is positive.</summary>
internal readonly record struct Comb(float Start, float Stride, int Count)
{
    public float Last { [MethodImpl(Simd.Inline)] get => Start + (Count - 1) * Stride; }
}

/// <summary>
/// Two neighbouring columns along z, of voxels or of detector cells, each with a weight. An upright panel sees a column of
/// voxels as an evenly spaced <see cref="Comb"/> on one column of cells, and the other way round. So bilinear interpolation
/// is a blend of two whole columns and then a resampling of one, as in <see cref="ColumnReads"/>. Here are the transposes.
/// </summary>
internal readonly unsafe struct ColumnPair(float* first, float* second, float firstWeight, float secondWeight, int length)
{
    /// <summary>Columns start on cache lines, and are padded with zeros to a multiple of this.</summary>
    public const int Alignment = 16;

    /// <summary>How far a window may read past the padded end of a column.</summary>
    public const int Overrun = 3 * Alignment;

    /// <summary>
    /// The two of <paramref name="count"/> columns around a position that lies between -1 and that count. One that does not
    /// exist is replaced by the other with no weight, so that nothing outside is touched.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static ColumnPair Around(float position, float weight, float* columns, int pitch, int count, int length)
    {
        float floor = MathF.Floor(position), share = (position - floor) * weight;
        int left = float.ConvertToIntegerNative<int>(floor);
        float* first = columns + (nint)left * pitch, second = first + pitch;
        return left < 0 ? new(second, second, 0, share, length)
            : left + 1 >= count ? new(first, first, weight - share, 0, length)
            : new(first, second, weight - share, share, length);
    }

    /// <summary>The transpose of a read that fades. The columns' padding is spoilt.</summary>
    [MethodImpl(Simd.Inline)]
    public void Spread<T>(in Comb comb, float* source)
        where T : unmanaged, ISimd<T>
    {
        float density = 1 / comb.Stride;
        int taps = float.ConvertToIntegerNative<int>(MathF.Ceiling(float.MinNative(2 * density, comb.Count)));
        if (PermuteWindow<T>.Holds(density, taps))
            Spread<T, PermuteWindow<T>>(comb, density, taps, source);
        else
            Spread<T, GatherWindow<T>>(comb, density, taps, source);
    }

    /// <summary>
    /// The transpose of a read that does not fade. Only FDK's derivative needs it, so it is plain.
    /// </summary>
    public void SpreadWithinEnds(in Comb comb, float* source)
    {
        for (int i = 0; i < comb.Count; i++)
        {
            float position = Math.Clamp(float.MultiplyAddEstimate(i, comb.Stride, comb.Start), 0, length - 1);
            int below = (int)position, above = Math.Min(below + 1, length - 1);
            float upper = (position - below) * source[i], lower = source[i] - upper;
            first[below] += firstWeight * lower;
            first[above] += firstWeight * upper;
            second[below] += secondWeight * lower;
            second[above] += secondWeight * upper;
        }
    }

    /// <summary>
    /// Lanes cannot scatter, so each sample gathers the <paramref name="taps"/> positions that may lie within 1 of it.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private void Spread<T, TWindow>(in Comb comb, float density, int taps, float* source)
        where T : unmanaged, ISimd<T>
        where TWindow : struct, IWindow<TWindow, T>
    {
        (nint from, nint to) = Touched(comb);
        float* a = first, b = second;
        T weightOfA = T.Broadcast(firstWeight), weightOfB = T.Broadcast(secondWeight);
        T zero = T.Broadcast(0), one = T.Broadcast(1);
        T start = T.Broadcast(comb.Start), stride = T.Broadcast(comb.Stride), step = T.Broadcast(T.Count);
        T perSample = T.Broadcast(density), firstOfZero = T.Broadcast(1 - (1 + comb.Start) * density);
        T latest = T.Broadcast(comb.Count - taps), sample = Lanes.Indices<T>() + T.Broadcast((int)from);
        for (nint i = from; i <= to; i += T.Count, sample += step)
        {
            T index = Lanes.Min(Lanes.Max(Lanes.Floor(T.MultiplyAdd(sample, perSample, firstOfZero)), zero), latest);
            TWindow window = TWindow.At(source, index);
            T distance = T.MultiplyAdd(index, stride, start) - sample;
            T sum = Lanes.Max(one - Lanes.Abs(distance), zero) * window.Pick(0);
            for (int tap = 1; tap < taps; tap++)
            {
                distance += stride;
                sum = T.MultiplyAdd(Lanes.Max(one - Lanes.Abs(distance), zero), window.Pick(tap), sum);
            }

            T.MultiplyAdd(sum, weightOfA, T.Load(a + i)).Store(a + i);
            T.MultiplyAdd(sum, weightOfB, T.Load(b + i)).Store(b + i);
        }
    }

    /// <summary>The first and last sample beside the comb, with one to spare for rounding. The first is aligned.</summary>
    [MethodImpl(Simd.Inline)]
    private (nint From, nint To) Touched(in Comb comb) => (Within(comb.Start - 1) & -Alignment, Within(comb.Last + 2));

    [MethodImpl(Simd.Inline)]
    private int Within(float position) =>
        float.ConvertToIntegerNative<int>(float.MinNative(float.MaxNative(position, 0), length - 1));
}
