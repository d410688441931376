using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// The factors <c>exp(i shift j) sin²(width j) / width²</c> of a block of views, for j = 0, 1, 2 and so on. Two turning phasors
/// give them sooner than a table as large as the sinogram could be read. Their state is <c>[field][view]</c>.
/// </summary>
internal static unsafe class Response<T>
    where T : unmanaged, ISimd<T>
{
    public const int Floats = 9 * Block;

    private const int Block = RealLines.Count;
    private const int Phase = 0, PhaseStep = 2 * Block, Wave = 4 * Block, WaveStep = 6 * Block, Sense = 8 * Block;

    /// <summary>Sets one view's state for j = 0. Both angles are in radians, and the sense is 1 or -1.</summary>
    public static void Describe(Span<float> state, double shift, double width, int sense)
    {
        (state[Phase], state[PhaseStep], state[PhaseStep + Block]) = (1, (float)Math.Cos(shift), (float)Math.Sin(shift));
        (state[Wave], state[WaveStep], state[WaveStep + Block]) =
            ((float)(1 / width), (float)Math.Cos(width), (float)Math.Sin(width));
        state[Sense] = sense;
    }

    /// <summary>Conjugates the values of views whose sense is -1.</summary>
    [MethodImpl(Simd.Inline)]
    public static Complex<T> Orient(float* state, Complex<T> value) => new(value.Re, value.Im * T.Load(state + Sense));

    /// <summary>The factor for j, times a gain that holds sinc²'s 1 / j². For j = 0 it is the gain alone.</summary>
    [MethodImpl(Simd.Inline)]
    public static Complex<T> Next(float* state, int j, float gain)
    {
        Complex<T> phase = Complex<T>.Load(state + Phase, Block), wave = Complex<T>.Load(state + Wave, Block);
        (phase * Complex<T>.Load(state + PhaseStep, Block)).Store(state + Phase, Block);
        (wave * Complex<T>.Load(state + WaveStep, Block)).Store(state + Wave, Block);
        return phase * (j == 0 ? T.Broadcast(gain) : wave.Im * wave.Im * T.Broadcast(gain));
    }
}
