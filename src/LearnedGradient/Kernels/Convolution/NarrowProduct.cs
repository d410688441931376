using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace LearnedGradient.Kernels;

/// <summary>
/// <see cref="MatrixProduct"/> for a last layer's eight columns, which would fill half of an AVX-512 register. So each register
/// takes two steps of the sum at once: B is <c>[depth / 2][column][2]</c>, and neighbouring lanes are added at the end.
/// </summary>
internal static unsafe class NarrowProduct
{
    public const int Columns = 8;

    // As many independent sums as two FMA units with a latency of four need.
    private const int Rows = 8;

    public static bool Suits(int depth, int columns, int widest) =>
        columns == Columns && depth % 2 == 0 && widest >= 16 && Avx512F.IsSupported;

    /// <summary>Where an element of B lies.</summary>
    public static int Place(int step, int column) => (step / 2 * Columns + column) * 2 + step % 2;

    /// <summary>C = A B. The rows are rounded up to a multiple of eight, for which A and C must have room.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Run(float* a, nint aRowStride, int depth, float* b, float* c, int rows)
    {
        (nint row1, nint row2, nint row3) = (aRowStride, 2 * aRowStride, 3 * aRowStride);
        for (; rows > 0; rows -= Rows, a += Rows * aRowStride, c += Rows * Columns)
        {
            Vector512<float> s0 = default, s1 = default, s2 = default, s3 = default;
            Vector512<float> s4 = default, s5 = default, s6 = default, s7 = default;
            float* lower = a + 4 * row1, right = b;
            for (float* upper = a; upper < a + depth; upper += 2, lower += 2, right += 2 * Columns)
            {
                var weights = Vector512.Load(right);
                (s0, s1) = (Add(s0, upper, weights), Add(s1, upper + row1, weights));
                (s2, s3) = (Add(s2, upper + row2, weights), Add(s3, upper + row3, weights));
                (s4, s5) = (Add(s4, lower, weights), Add(s5, lower + row1, weights));
                (s6, s7) = (Add(s6, lower + row2, weights), Add(s7, lower + row3, weights));
            }

            Fold(s0, s1).Store(c);
            Fold(s2, s3).Store(c + 2 * Columns);
            Fold(s4, s5).Store(c + 4 * Columns);
            Fold(s6, s7).Store(c + 6 * Columns);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static Vector512<float> Add(Vector512<float> sum, float* pair, Vector512<float> weights) =>
        Vector512.FusedMultiplyAdd(Vector512.Create(*(double*)pair).AsSingle(), weights, sum);

    /// <summary>Two rows of C.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector512<float> Fold(Vector512<float> first, Vector512<float> second)
    {
        Vector512<int> even = Vector512.CreateSequence(0, 2), odd = Vector512.CreateSequence(1, 2);
        return Avx512F.PermuteVar16x32x2(first, even, second) + Avx512F.PermuteVar16x32x2(first, odd, second);
    }
}
