using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// C = A B, or C += A B, for the small matrices of a convolution. B and C are dense row-major, with a whole number of
/// vectors in a row. A has a stride in each direction, so it can be read transposed.
/// </summary>
internal readonly unsafe struct MatrixProduct(nint aRowStride, nint aDepthStride, int depth, int columns, bool accumulate)
{
    private interface ICount
    {
        static abstract int Value { get; }
    }

    [MethodImpl(Simd.Hot)]
    public void Run<T>(float* a, float* b, float* c, int rows)
        where T : unmanaged, ISimd<T>
    {
        if (columns % (2 * T.Count) == 0)
            Run<T, Two>(a, b, c, rows);
        else
            Run<T, One>(a, b, c, rows);
    }

    // Two FMA units with a latency of four need eight independent sums. AVX2's 16 registers hold twelve and the operands.
    [MethodImpl(Simd.Inline)]
    private void Run<T, TVectors>(float* a, float* b, float* c, int rows)
        where T : unmanaged, ISimd<T>
        where TVectors : struct, ICount
    {
        for (int done; rows > 0; rows -= done, a += done * aRowStride, c += done * columns)
        {
            done = rows switch
            {
                >= 8 when TVectors.Value == 1 || T.Count == 16 => Block<T, Eight, TVectors>(a, b, c),
                6 or >= 10 => Block<T, Six, TVectors>(a, b, c),
                >= 4 => Block<T, Four, TVectors>(a, b, c),
                _ => Block<T, One, TVectors>(a, b, c),
            };
        }
    }

    /// <summary>
    /// Computes a few rows of C with their sums in registers. The counts are constants, so the tests fold away.
    /// </summary>
    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private int Block<T, TRows, TVectors>(float* a, float* b, float* c)
        where T : unmanaged, ISimd<T>
        where TRows : struct, ICount
        where TVectors : struct, ICount
    {
        nint row1 = aRowStride, row2 = 2 * row1, row3 = 3 * row1, step = aDepthStride, width = columns;
        for (nint column = 0; column < width; column += TVectors.Value * T.Count)
        {
            Sums<T, TVectors> s0 = default, s1 = default, s2 = default, s3 = default;
            Sums<T, TVectors> s4 = default, s5 = default, s6 = default, s7 = default;
            float* upper = a, lower = a + 4 * row1, right = b + column;
            for (int k = depth; k > 0; k--, upper += step, lower += step, right += width)
            {
                T low = T.Load(right), high = TVectors.Value == 2 ? T.Load(right + T.Count) : default;
                s0.Add(*upper, low, high);
                if (TRows.Value >= 4)
                {
                    s1.Add(upper[row1], low, high);
                    s2.Add(upper[row2], low, high);
                    s3.Add(upper[row3], low, high);
                }

                if (TRows.Value >= 6)
                {
                    s4.Add(*lower, low, high);
                    s5.Add(lower[row1], low, high);
                }

                if (TRows.Value >= 8)
                {
                    s6.Add(lower[row2], low, high);
                    s7.Add(lower[row3], low, high);
                }
            }

            float* target = c + column;
            s0.Store(target, accumulate);
            if (TRows.Value >= 4)
            {
                s1.Store(target += width, accumulate);
                s2.Store(target += width, accumulate);
                s3.Store(target += width, accumulate);
            }

            if (TRows.Value >= 6)
            {
                s4.Store(target += width, accumulate);
                s5.Store(target += width, accumulate);
            }

            if (TRows.Value >= 8)
            {
                s6.Store(target += width, accumulate);
                s7.Store(target + width, accumulate);
            }
        }

        return TRows.Value;
    }

    /// <summary>One or two vectors of a row of C.</summary>
    private struct Sums<T, TVectors>
        where T : unmanaged, ISimd<T>
        where TVectors : struct, ICount
    {
        private T first;
        private T second;

        [MethodImpl(Simd.Inline)]
        public void Add(float factor, T low, T high)
        {
            T spread = T.Broadcast(factor);
            first = T.MultiplyAdd(spread, low, first);
            if (TVectors.Value == 2)
                second = T.MultiplyAdd(spread, high, second);
        }

        [MethodImpl(Simd.Inline)]
        public void Store(float* target, bool accumulate)
        {
            if (accumulate)
            {
                first += T.Load(target);
                if (TVectors.Value == 2)
                    second += T.Load(target + T.Count);
            }

            first.Store(target);
            if (TVectors.Value == 2)
                second.Store(target + T.Count);
        }
    }

    private readonly struct One : ICount { public static int Value => 1; }

    private readonly struct Two : ICount { public static int Value => 2; }

    private readonly struct Four : ICount { public static int Value => 4; }

    private readonly struct Six : ICount { public static int Value => 6; }

    private readonly struct Eight : ICount { public static int Value => 8; }
}
