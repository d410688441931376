using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>What follows a convolution: a bias and a PReLU for each padded channel. Either may be null.</summary>
internal readonly unsafe struct Activation(float* biases, float* slopes)
{
    public readonly float* Biases = biases, Slopes = slopes;
}

/// <summary>
/// Winograd's F(4x4, 3x3), as Lavin and Gray give it: a 4x4 tile of the output is <c>Aᵀ [(G w Gᵀ) ⊙ (Bᵀ d B)] A</c>, where d
/// is the 6x6 tile of the input. That is 36 multiplications for each pair of channels, in place of 144, and for each of the
/// 36 points the sum over channels is a matrix product. Vectors run along the channels.
/// </summary>
/// <remarks>A batch of transformed tiles, a spectrum, is <c>[point][tile][channel]</c>.</remarks>
internal abstract unsafe class Winograd
{
    public const int Tile = 4;

    public const int Points = 36;

    /// <summary>Tiles transformed together: enough to reuse each weight, few enough to stay in the second-stage cache.</summary>
    public const int Batch = 16;

    // Tiles that go through both directions of a transform together, within the first-stage cache.
    protected const int Group = 4;

    private static readonly Winograd Narrow = new Winograd<Float4>();
    private static readonly Winograd Medium = new Winograd<Float8>();
    private static readonly Winograd Wide = new Winograd<Float16>();

    /// <summary>The widest code whose vectors divide the padded channels.</summary>
    public static Winograd For(int channels, int widest) =>
        widest < 8 ? Narrow : widest >= 16 && channels % 16 == 0 ? Wide : Medium;

    /// <summary>Floats from one point of a spectrum to the next. The extra cache line keeps them out of one cache set.</summary>
    public static int PointStride(int channels) => Batch * channels + 16;

    /// <summary>Floats of working memory that a transform needs.</summary>
    public static int WorkLength(int channels) => 6 * (Group * Tile + 2) * channels;

    /// <summary><c>Bᵀ d B</c> for tiles whose output starts at (top, left).</summary>
    public abstract void TransformInput(in RowRing input, int top, int left, int tiles, float* spectrum, float* work);

    /// <summary><c>Aᵀ m A</c>, activated and written to the four rows from top.</summary>
    public abstract void TransformOutput(
        float* spectrum, in RowRing output, int top, int left, int tiles, Activation activation, float* work);

    /// <summary><c>A y Aᵀ</c>, the transpose of <see cref="TransformOutput"/>, for the gradient of the weights.</summary>
    public abstract void ExpandOutput(in RowRing output, int top, int left, int tiles, float* spectrum, float* work);

    public abstract void Multiply(in MatrixProduct product, float* a, float* b, float* c, int rows);
}

internal sealed unsafe class Winograd<T> : Winograd
    where T : unmanaged, ISimd<T>
{
    public override void Multiply(in MatrixProduct product, float* a, float* b, float* c, int rows) =>
        product.Run<T>(a, b, c, rows);

    [MethodImpl(Simd.Hot)]
    public override void TransformInput(in RowRing input, int top, int left, int tiles, float* spectrum, float* work)
    {
        nint channels = input.Channels, point = PointStride(input.Channels);
        for (int first = 0; first < tiles; first += Group)
        {
            int count = Math.Min(Group, tiles - first);
            nint start = (left + first * Tile - 1) * channels, length = (count * Tile + 2) * channels;
            float* r0 = input[top - 1] + start, r1 = input[top] + start, r2 = input[top + 1] + start;
            float* r3 = input[top + 2] + start, r4 = input[top + 3] + start, r5 = input[top + 4] + start;
            for (nint i = 0; i < length; i += T.Count)
                ApplyBt(r0 + i, r1 + i, r2 + i, r3 + i, r4 + i, r5 + i, work + i, length);

            for (int row = 0; row < 6; row++)
                TransformInputRow(work + row * length, spectrum + 6 * row * point + first * channels, count, channels, point);
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void TransformOutput(
        float* spectrum, in RowRing output, int top, int left, int tiles, Activation activation, float* work)
    {
        nint channels = output.Channels, point = PointStride(output.Channels);
        for (int first = 0; first < tiles; first += Group)
        {
            int count = Math.Min(Group, tiles - first);
            nint start = (left + first * Tile) * channels, length = count * Tile * channels;
            for (int row = 0; row < 6; row++)
                TransformOutputRow(spectrum + 6 * row * point + first * channels, work + row * length, count, channels, point);

            float* r0 = output[top] + start, r1 = output[top + 1] + start;
            float* r2 = output[top + 2] + start, r3 = output[top + 3] + start;
            for (nint channel = 0; channel < channels; channel += T.Count)
            {
                T bias = activation.Biases is null ? default : T.Load(activation.Biases + channel);
                T slope = activation.Slopes is null ? T.Broadcast(1) : T.Load(activation.Slopes + channel);
                for (nint i = channel; i < length; i += channels)
                {
                    ApplyAt(work + i, length, bias, out T y0, out T y1, out T y2, out T y3);
                    PRelu(y0, slope).Store(r0 + i);
                    PRelu(y1, slope).Store(r1 + i);
                    PRelu(y2, slope).Store(r2 + i);
                    PRelu(y3, slope).Store(r3 + i);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void ExpandOutput(in RowRing output, int top, int left, int tiles, float* spectrum, float* work)
    {
        nint channels = output.Channels, point = PointStride(output.Channels);
        for (int first = 0; first < tiles; first += Group)
        {
            int count = Math.Min(Group, tiles - first);
            nint start = (left + first * Tile) * channels, length = count * Tile * channels;
            float* r0 = output[top] + start, r1 = output[top + 1] + start;
            float* r2 = output[top + 2] + start, r3 = output[top + 3] + start;
            for (nint i = 0; i < length; i += T.Count)
                ApplyA(r0 + i, r1 + i, r2 + i, r3 + i, work + i, length);

            for (int row = 0; row < 6; row++)
                ExpandOutputRow(work + row * length, spectrum + 6 * row * point + first * channels, count, channels, point);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void TransformInputRow(float* d, float* m, int tiles, nint channels, nint point)
    {
        for (nint c2 = 2 * channels, c3 = 3 * channels, c4 = 4 * channels, c5 = 5 * channels; tiles > 0; tiles--, d += c3)
        {
            for (float* end = m + channels; m < end; d += T.Count, m += T.Count)
                ApplyBt(d, d + channels, d + c2, d + c3, d + c4, d + c5, m, point);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void TransformOutputRow(float* m, float* y, int tiles, nint channels, nint point)
    {
        for (nint c2 = 2 * channels, c3 = 3 * channels; tiles > 0; tiles--, y += c3)
        {
            for (float* end = m + channels; m < end; y += T.Count, m += T.Count)
            {
                ApplyAt(m, point, default, out T y0, out T y1, out T y2, out T y3);
                y0.Store(y);
                y1.Store(y + channels);
                y2.Store(y + c2);
                y3.Store(y + c3);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void ExpandOutputRow(float* y, float* m, int tiles, nint channels, nint point)
    {
        for (nint c2 = 2 * channels, c3 = 3 * channels; tiles > 0; tiles--, y += c3)
        {
            for (float* end = m + channels; m < end; y += T.Count, m += T.Count)
                ApplyA(y, y + channels, y + c2, y + c3, m, point);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void ApplyBt(float* p0, float* p1, float* p2, float* p3, float* p4, float* p5, float* m, nint stride)
    {
        T d1 = T.Load(p1), d2 = T.Load(p2), d3 = T.Load(p3), d4 = T.Load(p4);
        T even = d4 - d2, odd = d3 - d1, even4 = Scaled(-4, d2, d4), odd4 = Scaled(-4, d1, d3);
        Scaled(-4, d2 - T.Load(p0), even).Store(m);
        (even4 + odd4).Store(m += stride);
        (even4 - odd4).Store(m += stride);
        Scaled(2, odd, even).Store(m += stride);
        Scaled(-2, odd, even).Store(m += stride);
        Scaled(-4, odd, T.Load(p5) - d3).Store(m + stride);
    }

    /// <summary>The second point counts once in each output, so it carries the bias.</summary>
    [MethodImpl(Simd.Inline)]
    private static void ApplyAt(float* m, nint stride, T bias, out T y0, out T y1, out T y2, out T y3)
    {
        T m0 = T.Load(m), m1 = T.Load(m += stride) + bias, m2 = T.Load(m += stride);
        T m3 = T.Load(m += stride), m4 = T.Load(m += stride), m5 = T.Load(m + stride);
        T sum1 = m1 + m2, difference1 = m1 - m2, sum2 = m3 + m4, difference2 = m3 - m4;
        y0 = m0 + sum1 + sum2;
        y1 = Scaled(2, difference2, difference1);
        y2 = Scaled(4, sum2, sum1);
        y3 = Scaled(8, difference2, difference1 + m5);
    }

    // A NaN stays a NaN, so that a diverged run is noticed: of two values that do not compare, x86 keeps the second.
    [MethodImpl(Simd.Inline)]
    private static T PRelu(T z, T slope) => T.MultiplyAdd(Lanes.Min(default, z), slope, Lanes.Max(default, z));

    [MethodImpl(Simd.Inline)]
    private static void ApplyA(float* p0, float* p1, float* p2, float* p3, float* m, nint stride)
    {
        T y0 = T.Load(p0), y1 = T.Load(p1), y2 = T.Load(p2), y3 = T.Load(p3);
        T even = y0 + y2, odd = y1 + y3, even4 = Scaled(4, y2, y0), odd4 = Scaled(4, y3, y1);
        y0.Store(m);
        (even + odd).Store(m += stride);
        (even - odd).Store(m += stride);
        Scaled(2, odd4, even4).Store(m += stride);
        Scaled(-2, odd4, even4).Store(m += stride);
        y3.Store(m + stride);
    }

    [MethodImpl(Simd.Inline)]
    private static T Scaled(float factor, T value, T offset) => T.MultiplyAdd(T.Broadcast(factor), value, offset);
}
