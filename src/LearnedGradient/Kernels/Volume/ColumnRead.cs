using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// A <see cref="ColumnPair.Read"/> that is ready to run. The sweeps prepare a row of them first: each begins with a long chain of
/// scalar arithmetic, and the processor overlaps those chains only if no vector loop lies between them.
/// </summary>
internal readonly unsafe struct ColumnRead(
    float* first, float* second, float firstWeight, float secondWeight, nint from, nint to, Comb comb, float* target)
{
    /// <param name="reads">Those to run.</param>
    /// <param name="length">The length of the columns that they read.</param>
    /// <param name="fade">1 if those fall to zero within a sample of their ends; 0 if their end values go on.</param>
    /// <param name="blend">Room for a column, with zeros before and after it.</param>
    [MethodImpl(Simd.Hot)]
    public static void Run<T>(ReadOnlySpan<ColumnRead> reads, int length, int fade, float* blend)
        where T : unmanaged, ISimd<T>
    {
        // Positions count from the zero before the column, so that no index is negative.
        T least = T.Broadcast(1 - fade), most = T.Broadcast(length + fade);
        foreach (ref readonly ColumnRead read in reads)
        {
            read.Blend<T>(blend);
            if (PermuteWindow<T>.Holds(read.Stride, 2))
                read.Resample<T, PermuteWindow<T>>(blend - 1, least, most);
            else
                read.Resample<T, GatherWindow<T>>(blend - 1, least, most);
        }
    }

    private float Stride { [MethodImpl(Simd.Inline)] get => comb.Stride; }

    [MethodImpl(Simd.Inline)]
    private void Blend<T>(float* blend)
        where T : unmanaged, ISimd<T>
    {
        float* a = first, b = second, sum = blend + from;
        T weightOfA = T.Broadcast(firstWeight), weightOfB = T.Broadcast(secondWeight);
        for (nint i = 0, last = to - from; i <= last; i += T.Count)
            T.MultiplyAdd(T.Load(a + i), weightOfA, T.Load(b + i) * weightOfB).Store(sum + i);
    }

    [MethodImpl(Simd.Inline)]
    private void Resample<T, TWindow>(float* values, T least, T most)
        where T : unmanaged, ISimd<T>
        where TWindow : struct, IWindow<TWindow, T>
    {
        T start = T.Broadcast(comb.Start + 1), stride = T.Broadcast(comb.Stride), step = T.Broadcast(T.Count);
        T index = Lanes.Indices<T>();
        for (float* sum = target, end = sum + comb.Count; sum < end; sum += T.Count, index += step)
        {
            T position = Lanes.Min(Lanes.Max(T.MultiplyAdd(index, stride, start), least), most), floor = Lanes.Floor(position);
            TWindow window = TWindow.At(values, floor);
            T below = window.Pick(0);
            T.MultiplyAdd(position - floor, window.Pick(1) - below, below + T.Load(sum)).Store(sum);
        }
    }
}
