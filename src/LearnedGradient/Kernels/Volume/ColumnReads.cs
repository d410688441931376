using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// The bilinear reads of a row of a tile, each from a <see cref="ColumnPair"/> along a <see cref="Comb"/>. What describes them is
/// worked out for all at once, a read in each lane: for one alone it would take as long as a hundred of its samples.
/// </summary>
internal unsafe struct ColumnReads
{
    private fixed float firsts[Tile.Side], firstWeights[Tile.Side], secondWeights[Tile.Side];
    private fixed float starts[Tile.Side], strides[Tile.Side], froms[Tile.Side], tos[Tile.Side];

    /// <summary>The columns that are read: so many, of a length, and so many floats apart.</summary>
    public readonly struct Source(float* columns, int count, int length, int pitch)
    {
        public readonly float* Columns = columns;
        public readonly int Count = count, Length = length, Pitch = pitch;
    }

    /// <summary>Describes the reads from one on. One with no weight, or beside the columns, is left out.</summary>
    /// <param name="first">The first of them.</param>
    /// <param name="source">What they read.</param>
    /// <param name="position">The fractional column of each.</param>
    /// <param name="weight">The factor on its values.</param>
    /// <param name="start">The start of its comb.</param>
    /// <param name="stride">The stride.</param>
    /// <param name="samples">The length of the combs.</param>
    [MethodImpl(Simd.Inline)]
    public void Set<T>(int first, in Source source, T position, T weight, T start, T stride, int samples)
        where T : unmanaged, ISimd<T>
    {
        // Both columns must exist, so at the sides the pair moves inwards. Each has the weight of a hat function about it.
        T zero = default, one = T.Broadcast(1), last = T.Broadcast(source.Length - 1);
        T left = Lanes.Max(Lanes.Min(Lanes.Floor(position), T.Broadcast(source.Count - 2)), zero), share = position - left;
        T end = T.MultiplyAdd(T.Broadcast(samples - 1), stride, start);
        fixed (ColumnReads* own = &this)
        {
            left.Store(own->firsts + first);
            (Lanes.Max(one - Lanes.Abs(share), zero) * weight).Store(own->firstWeights + first);
            (source.Count > 1 ? Lanes.Max(one - Lanes.Abs(share - one), zero) * weight : zero).Store(own->secondWeights + first);
            (start + one).Store(own->starts + first);
            stride.Store(own->strides + first);

            // The first and last sample beside the comb, with one to spare for rounding.
            Lanes.Min(Lanes.Max(start - one, zero), last).Store(own->froms + first);
            Lanes.Min(Lanes.Max(end + one + one, zero), last).Store(own->tos + first);
        }
    }

    /// <summary>Adds the values of some of the reads to their targets, whose padding is spoilt.</summary>
    /// <param name="reads">Which.</param>
    /// <param name="source">What read 0 reads.</param>
    /// <param name="sourceStep">The floats from one read's columns to the next one's.</param>
    /// <param name="target">The target of read 0.</param>
    /// <param name="targetStep">The floats from one read's target to the next one's.</param>
    /// <param name="samples">The length of the combs and the targets.</param>
    /// <param name="fade">1 if the columns fall to zero within a sample of their ends; 0 if their end values go on.</param>
    /// <param name="blend">Room for a column, with zeros before and after it.</param>
    [MethodImpl(Simd.Hot)]
    public readonly void Run<T>(
        Extent reads, in Source source, nint sourceStep, float* target, nint targetStep, int samples, int fade, float* blend)
        where T : unmanaged, ISimd<T>
    {
        // Positions count from the zero before the column, so that no index is negative.
        T least = T.Broadcast(1 - fade), most = T.Broadcast(source.Length + fade);
        nint toSecond = source.Count > 1 ? source.Pitch : 0;
        for (nint read = reads.First; read < reads.End; read++)
        {
            if (!(firstWeights[read] + secondWeights[read] > 0))
                continue;

            float* a = source.Columns + read * sourceStep + Whole(firsts[read]) * source.Pitch, b = a + toSecond;
            T weightOfA = T.Broadcast(firstWeights[read]), weightOfB = T.Broadcast(secondWeights[read]);
            for (nint i = Whole(froms[read]) & -ColumnPair.Alignment, to = Whole(tos[read]); i <= to; i += T.Count)
                T.MultiplyAdd(T.Load(a + i), weightOfA, T.Load(b + i) * weightOfB).Store(blend + i);

            T start = T.Broadcast(starts[read]), stride = T.Broadcast(strides[read]);
            if (PermuteWindow<T>.Holds(strides[read], 2))
                Resample<T, PermuteWindow<T>>(blend - 1, start, stride, least, most, target + read * targetStep, samples);
            else
                Resample<T, GatherWindow<T>>(blend - 1, start, stride, least, most, target + read * targetStep, samples);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static nint Whole(float value) => float.ConvertToIntegerNative<int>(value);

    [MethodImpl(Simd.Inline)]
    private static void Resample<T, TWindow>(float* values, T start, T stride, T least, T most, float* sum, int samples)
        where T : unmanaged, ISimd<T>
        where TWindow : struct, IWindow<TWindow, T>
    {
        T index = Lanes.Indices<T>(), step = T.Broadcast(T.Count);
        for (float* end = sum + samples; sum < end; sum += T.Count, index += step)
        {
            T position = Lanes.Min(Lanes.Max(T.MultiplyAdd(index, stride, start), least), most), floor = Lanes.Floor(position);
            TWindow window = TWindow.At(values, floor);
            T below = window.Pick(0);
            T.MultiplyAdd(position - floor, window.Pick(1) - below, below + T.Load(sum)).Store(sum);
        }
    }
}
