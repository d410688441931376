using System.Runtime.CompilerServices;
using LearnedGradient.Kernels;

namespace LearnedGradient.Benchmarks;

/// <summary>Nothing but independent fused multiply-adds in the widest registers: what no kernel can beat.</summary>
internal static unsafe class FmaPeak
{
    private const int Rounds = 5_000_000;
    private const int Chains = 12;

    /// <summary>Floating-point operations that each processor does in one <see cref="Run"/>.</summary>
    public static double Operations => 2.0 * Rounds * Chains * Simd.Width;

    public static void Run() => Compute.For(Environment.ProcessorCount, _ =>
    {
        float* seeds = stackalloc float[16 * Chains];
        new Span<float>(seeds, 16 * Chains).Fill(1);
        switch (Simd.Width)
        {
            case 16: Spin<Float16>(seeds); break;
            case 8: Spin<Float8>(seeds); break;
            default: Spin<Float4>(seeds); break;
        }
    });

    [MethodImpl(Simd.Hot | MethodImplOptions.NoInlining)]
    private static void Spin<T>(float* seeds)
        where T : unmanaged, ISimd<T>
    {
        T x = T.Load(seeds), a = T.Load(seeds + 1), b = T.Load(seeds + 2), c = T.Load(seeds + 3), d = T.Load(seeds + 4);
        T e = T.Load(seeds + 5), f = T.Load(seeds + 6), g = T.Load(seeds + 7), h = T.Load(seeds + 8);
        T i = T.Load(seeds + 9), j = T.Load(seeds + 10), k = T.Load(seeds + 11), l = T.Load(seeds + 12);
        for (int round = 0; round < Rounds; round++)
        {
            (a, b, c) = (T.MultiplyAdd(x, x, a), T.MultiplyAdd(x, x, b), T.MultiplyAdd(x, x, c));
            (d, e, f) = (T.MultiplyAdd(x, x, d), T.MultiplyAdd(x, x, e), T.MultiplyAdd(x, x, f));
            (g, h, i) = (T.MultiplyAdd(x, x, g), T.MultiplyAdd(x, x, h), T.MultiplyAdd(x, x, i));
            (j, k, l) = (T.MultiplyAdd(x, x, j), T.MultiplyAdd(x, x, k), T.MultiplyAdd(x, x, l));
        }

        (a + b + c + d + e + f + g + h + i + j + k + l).Store(seeds);
    }
}
