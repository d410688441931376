using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Many Fourier transforms of one length at once, one in each lane, in place: the data are <c>[index][re, im][lane]</c>.
/// The spectrum stays in digit-reversed order, since its users look each frequency up anyway. Neither direction is scaled.
/// </summary>
internal sealed unsafe class Fft
{
    private readonly int lanes;
    private readonly int[] offsets;
    private readonly Stage[] stages;

    /// <summary>Plans for a length that <see cref="GoodLength"/> gave.</summary>
    public Fft(int length, int lanes)
    {
        (Length, this.lanes) = (length, lanes);
        var plan = new List<Stage>();
        for (int span = length; span > 1; span /= plan[^1].Radix)
            plan.Add(new Stage(span, span % 3 == 0 ? 3 : int.Log2(span) % 2 == 1 ? 2 : 4));
        stages = [.. plan];

        offsets = new int[length];
        for (int frequency = 0; frequency < length; frequency++)
        {
            for (int level = 0, rest = frequency; level < stages.Length; rest /= stages[level++].Radix)
                offsets[frequency] += rest % stages[level].Radix * stages[level].Part * 2 * lanes;
        }
    }

    private interface IDirection
    {
        static abstract bool IsForward { get; }
    }

    public int Length { get; }

    /// <summary>The size of the data.</summary>
    public int Floats => Length * 2 * lanes;

    /// <summary>The least 2^a 3^b that is long enough.</summary>
    public static int GoodLength(double least)
    {
        long best = long.MaxValue;
        for (long odd = 1; odd < 3 * least; odd *= 3)
        {
            long length = 4 * odd;
            while (length < least)
                length *= 2;
            best = Math.Min(best, length);
        }

        return checked((int)best);
    }

    /// <summary>Where a frequency lies in the spectrum, in floats. Any whole number will do, as the spectrum repeats.</summary>
    [MethodImpl(Simd.Inline)]
    public int Offset(int frequency) => offsets[Wrap(frequency)];

    [MethodImpl(Simd.Inline)]
    public int Wrap(int index) => index % Length is var rest && rest < 0 ? rest + Length : rest;

    /// <summary><c>X[k] = Σ x[n] exp(-2πi k n / Length)</c>, by decimation in frequency.</summary>
    public void Forward<T>(float* data)
        where T : unmanaged, ISimd<T> => Run<T, ToSpectrum>(data, lanes, 0);

    /// <summary>The adjoint of <see cref="Forward"/>. Exchanging real and imaginary parts conjugates every factor.</summary>
    public void Backward<T>(float* data)
        where T : unmanaged, ISimd<T> => Run<T, FromSpectrum>(data + lanes, -lanes, 0);

    /// <summary>Depth first, so that all but the top stages work within the first-level cache.</summary>
    [MethodImpl(Simd.Hot)]
    private void Run<T, TDirection>(float* data, nint apart, int level)
        where T : unmanaged, ISimd<T>
        where TDirection : struct, IDirection
    {
        const int CachedFloats = 4096;
        Stage stage = stages[level];
        if (stage.Span * 2 * lanes <= CachedFloats)
        {
            for (int step = level; step < stages.Length; step++)
                Pass<T, TDirection>(data, apart, stages[TDirection.IsForward ? step : ^(1 + step - level)], stage.Span);
            return;
        }

        if (TDirection.IsForward)
            Pass<T, TDirection>(data, apart, stage, stage.Span);
        for (int part = 0; part < stage.Radix; part++)
            Run<T, TDirection>(data + (nint)part * stage.Part * 2 * lanes, apart, level + 1);
        if (!TDirection.IsForward)
            Pass<T, TDirection>(data, apart, stage, stage.Span);
    }

    [MethodImpl(Simd.Hot)]
    private void Pass<T, TDirection>(float* data, nint apart, Stage stage, int length)
        where T : unmanaged, ISimd<T>
        where TDirection : struct, IDirection
    {
        (nint width, nint stride, int radix) = (lanes, (nint)stage.Part * 2 * lanes, stage.Radix);
        fixed (float* twiddles = stage.Twiddles)
        {
            for (float* span = data, end = data + length * 2 * width; span < end; span += radix * stride)
            {
                for (float* first = span, turn = twiddles; first < span + stride; first += 2 * width, turn += 2 * (radix - 1))
                {
                    for (float* at = first; at < first + width; at += T.Count)
                    {
                        if (radix == 4)
                            Butterfly<T, TDirection>.Four(at, apart, stride, turn);
                        else if (radix == 3)
                            Butterfly<T, TDirection>.Three(at, apart, stride, turn);
                        else
                            Butterfly<T, TDirection>.Two(at, apart, stride, turn);
                    }
                }
            }
        }
    }

    private readonly struct ToSpectrum : IDirection
    {
        public static bool IsForward => true;
    }

    private readonly struct FromSpectrum : IDirection
    {
        public static bool IsForward => false;
    }

    /// <summary>Splits transforms of the length <c>Span</c> into <c>Radix</c> shorter ones.</summary>
    private sealed record Stage(int Span, int Radix)
    {
        public int Part { get; } = Span / Radix;

        /// <summary><c>exp(-2πi n k / Span)</c> as <c>[n][k - 1][re, im]</c>.</summary>
        public float[] Twiddles { get; } =
        [
            .. from n in Enumerable.Range(0, Span / Radix)
               from k in Enumerable.Range(1, Radix - 1)
               from part in new[] { double.CosPi(2.0 * n * k / Span), -double.SinPi(2.0 * n * k / Span) }
               select (float)part,
        ];
    }

    /// <summary>The shortest transforms. Twiddle factors follow them on the way to the spectrum, and precede them back.</summary>
    private static class Butterfly<T, TDirection>
        where T : unmanaged, ISimd<T>
        where TDirection : struct, IDirection
    {
        [MethodImpl(Simd.Inline)]
        public static void Two(float* at, nint apart, nint stride, float* turn)
        {
            Complex<T> a = Complex<T>.Load(at, apart), b = Read(at + stride, apart, turn);
            (a + b).Store(at, apart);
            Write(a - b, at + stride, apart, turn);
        }

        [MethodImpl(Simd.Inline)]
        public static void Three(float* at, nint apart, nint stride, float* turn)
        {
            const float Sin60 = 0.8660254f;
            Complex<T> a = Complex<T>.Load(at, apart), b = Read(at + stride, apart, turn);
            Complex<T> c = Read(at + 2 * stride, apart, turn + 2);
            Complex<T> sum = b + c, middle = a - sum * T.Broadcast(0.5f), side = (b - c) * T.Broadcast(Sin60);
            (a + sum).Store(at, apart);
            Write(middle.MinusI(side), at + stride, apart, turn);
            Write(middle.PlusI(side), at + 2 * stride, apart, turn + 2);
        }

        [MethodImpl(Simd.Inline)]
        public static void Four(float* at, nint apart, nint stride, float* turn)
        {
            Complex<T> a = Complex<T>.Load(at, apart), b = Read(at + stride, apart, turn);
            Complex<T> c = Read(at + 2 * stride, apart, turn + 2), d = Read(at + 3 * stride, apart, turn + 4);
            Complex<T> evenSum = a + c, evenGap = a - c, oddSum = b + d, oddGap = b - d;
            (evenSum + oddSum).Store(at, apart);
            Write(evenGap.MinusI(oddGap), at + stride, apart, turn);
            Write(evenSum - oddSum, at + 2 * stride, apart, turn + 2);
            Write(evenGap.PlusI(oddGap), at + 3 * stride, apart, turn + 4);
        }

        [MethodImpl(Simd.Inline)]
        private static Complex<T> Read(float* at, nint apart, float* turn) =>
            TDirection.IsForward ? Complex<T>.Load(at, apart) : Turn(Complex<T>.Load(at, apart), turn);

        [MethodImpl(Simd.Inline)]
        private static void Write(Complex<T> value, float* at, nint apart, float* turn) =>
            (TDirection.IsForward ? Turn(value, turn) : value).Store(at, apart);

        [MethodImpl(Simd.Inline)]
        private static Complex<T> Turn(Complex<T> value, float* turn) =>
            value * new Complex<T>(T.Broadcast(turn[0]), T.Broadcast(turn[1]));
    }
}
