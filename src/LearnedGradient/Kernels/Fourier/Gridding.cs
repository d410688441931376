using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LearnedGradient.Kernels;

/// <summary>
/// Parallel projection by the Fourier slice theorem: a view's spectrum is the image's along a line through the origin. Each
/// sample of a line is interpolated from the 4 x 4 frequencies around it.
/// </summary>
internal sealed unsafe class Gridding<T> : ISliceProjector
    where T : unmanaged, ISimd<T>
{
    // Positions in the spectrum are fixed-point numbers, so that each sample falls in exactly one strip.
    private const int FractionBits = 32, PhaseShift = FractionBits - KaiserBessel.PhaseBits;
    private const long HalfPhase = 1L << (PhaseShift - 1), One = 1L << FractionBits;
    private const int Pitch = ImageSpectrum.Pitch, Imaginary = ImageSpectrum.StripLanes;

    private readonly ImageSpectrum plane;
    private readonly ViewSpectra views;
    private readonly (long Horizontal, long Vertical)[] steps;

    public Gridding(ParallelViews scan, Footprint footprint)
    {
        views = new ViewSpectra(scan, footprint);
        plane = new ImageSpectrum(scan.Image, views.Steps.Max(step => step.Vertical) * (views.Frequencies - 1));
        steps = [.. views.Steps.Select(step =>
            ((long)(step.Horizontal * plane.Width * One), Math.Max(1, (long)(step.Vertical * plane.Height * One))))];
    }

    private long Period => plane.Width * One;

    public void Project(float* image, float* sinogram) =>
        Project(image, (view, cells) => cells.CopyTo(new Span<float>(sinogram + view * cells.Length, cells.Length)));

    public void BackProject(float* sinogram, float* image) =>
        BackProject((view, cells) => new Span<float>(sinogram + view * cells.Length, cells.Length).CopyTo(cells), image);

    public void Project(float* image, ViewAccess write)
    {
        using var scratch = new Scratch();
        float* tiles = scratch.Take(plane.TilesFloats), spectra = scratch.Take(views.Floats);
        plane.ToTiles<T>(image, tiles);
        Compute.For(plane.Strips, index =>
        {
            using var own = new Scratch();
            float* strip = own.Take(plane.StripFloats);
            plane.ToStrip<T>(tiles, index, strip);
            for (int slot = 0; slot < steps.Length; slot++)
                Gather(Cross(index, slot), strip, views.Start(spectra, slot));
        });
        views.ToViews<T>(spectra, write);
    }

    public void BackProject(ViewAccess read, float* image)
    {
        using var scratch = new Scratch();
        float* tiles = scratch.Take(plane.TilesFloats), spectra = scratch.Take(views.Floats);
        views.FromViews<T>(read, spectra);
        Compute.For(plane.Strips, index =>
        {
            using var own = new Scratch();
            float* strip = own.TakeZeroed(plane.StripFloats);
            for (int slot = 0; slot < steps.Length; slot++)
                Spread(Cross(index, slot), strip, views.Start(spectra, slot));
            plane.FromStrip<T>(strip, index, tiles);
        });
        plane.FromTiles<T>(tiles, image);
    }

    [MethodImpl(Simd.Hot)]
    private static void Gather(in Run run, float* strip, float* line)
    {
        (long x, long y, long stepX, long stepY, long period) = (run.X, run.Y, run.StepX, run.StepY, run.Period);
        fixed (float* table = KaiserBessel.Gridding)
        {
            float* end = line + (nint)run.End * ViewSpectra.Pitch;
            for (float* sample = line + (nint)run.First * ViewSpectra.Pitch; sample < end; sample += ViewSpectra.Pitch)
            {
                float* taps = Taps(strip, x, y), across = Weights(table, x);
                Vector128<float> along = Vector128.Load(Weights(table, y));
                Vector128<float> re = Blend(taps, across) * along, im = Blend(taps + Imaginary, across) * along;
                (sample[0], sample[ViewSpectra.Pitch / 2]) = (Vector128.Sum(re), Vector128.Sum(im));
                (x, y) = (Wrap(x + stepX, period), y + stepY);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void Spread(in Run run, float* strip, float* line)
    {
        // Samples this far apart share no taps. A load that overlaps part of a recent store would wait for it.
        const int Stride = 4;
        (long stepX, long stepY, long period) = (Stride * run.StepX, Stride * run.StepY, run.Period);
        fixed (float* table = KaiserBessel.Gridding)
        {
            float* end = line + (nint)run.End * ViewSpectra.Pitch;
            for (int skip = 0; skip < Stride; skip++)
            {
                (long x, long y) = (run.X + skip * run.StepX, run.Y + skip * run.StepY);
                float* first = line + (nint)(run.First + skip) * ViewSpectra.Pitch;
                for (float* sample = first; sample < end; sample += Stride * ViewSpectra.Pitch)
                {
                    x = Wrap(x, period);
                    float* taps = Taps(strip, x, y), across = Weights(table, x);
                    Vector128<float> along = Vector128.Load(Weights(table, y));
                    Vector128<float> re = along * sample[0], im = along * sample[ViewSpectra.Pitch / 2];
                    Add(taps, re, im, across[0]);
                    Add(taps + Pitch, re, im, across[1]);
                    Add(taps + 2 * Pitch, re, im, across[2]);
                    Add(taps + 3 * Pitch, re, im, across[3]);
                    (x, y) = (x + stepX, y + stepY);
                }
            }
        }
    }

    [MethodImpl(Simd.Inline)]
    private static long Wrap(long x, long period) => (ulong)x < (ulong)period ? x : (x % period + period) % period;

    [MethodImpl(Simd.Inline)]
    private static float* Taps(float* strip, long x, long y) => strip + (x >> FractionBits) * Pitch + (y >> FractionBits);

    [MethodImpl(Simd.Inline)]
    private static float* Weights(float* table, long position) =>
        table + (nuint)((uint)position >> PhaseShift) * KaiserBessel.GriddingTaps;

    [MethodImpl(Simd.Inline)]
    private static Vector128<float> Blend(float* taps, float* weights)
    {
        Vector128<float> sum = Vector128.Load(taps) * weights[0];
        sum = Vector128.MultiplyAddEstimate(Vector128.Load(taps + Pitch), Vector128.Create(weights[1]), sum);
        sum = Vector128.MultiplyAddEstimate(Vector128.Load(taps + 2 * Pitch), Vector128.Create(weights[2]), sum);
        return Vector128.MultiplyAddEstimate(Vector128.Load(taps + 3 * Pitch), Vector128.Create(weights[3]), sum);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(float* taps, Vector128<float> re, Vector128<float> im, float weight)
    {
        Vector128.MultiplyAddEstimate(re, Vector128.Create(weight), Vector128.Load(taps)).Store(taps);
        Vector128.MultiplyAddEstimate(im, Vector128.Create(weight), Vector128.Load(taps + Imaginary)).Store(taps + Imaginary);
    }

    /// <summary>The samples of a line that lie in a strip.</summary>
    [MethodImpl(Simd.Hot)]
    private Run Cross(int strip, int slot)
    {
        const long Thickness = ImageSpectrum.StripStep * One;
        (long stepX, long stepY) = steps[slot];
        long bottom = strip * Thickness - HalfPhase;
        int first = (int)Math.Clamp((bottom + stepY - 1) / stepY, 0, views.Frequencies);
        int end = (int)Math.Min((bottom + Thickness + stepY - 1) / stepY, views.Frequencies);
        return new Run(first, end, Wrap(first * stepX + HalfPhase - One, Period), first * stepY - bottom, stepX, stepY, Period);
    }

    /// <summary>Samples from <c>First</c> up to <c>End</c>, and the position in the strip of the first one's first tap.</summary>
    private readonly record struct Run(int First, int End, long X, long Y, long StepX, long StepY, long Period);
}
