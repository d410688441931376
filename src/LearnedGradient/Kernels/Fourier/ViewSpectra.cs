using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// From the image's spectrum along each view's line to the view itself, and the transpose of that. On the way each frequency
/// is weighted by the footprint's response and shifted to the axis. Those above the detector's Nyquist frequency alias.
/// </summary>
/// <remarks>The spectra are <c>[block][frequency][re, im][slot in block]</c>, with the views sorted by direction.</remarks>
internal sealed unsafe class ViewSpectra
{
    /// <summary>The floats from one frequency to the next.</summary>
    public const int Pitch = 2 * Block;

    private const int Block = RealLines.Count;

    private readonly ParallelViews scan;
    private readonly Fft fft;
    private readonly int[] views;
    private readonly float[] gains, slots;

    public ViewSpectra(ParallelViews scan, Footprint footprint)
    {
        this.scan = scan;
        fft = new Fft(Fft.GoodLength(scan.Period(footprint)), RealLines.Pairs);
        double step = 1 / (fft.Length * scan.Spacing);
        Frequencies = (int)(footprint.Band / step) + 1;

        // The half undoes ImageSpectrum's doubling. Frequency 0 is its own negative, and so counts twice.
        gains = [.. Enumerable.Range(0, Frequencies).Select(j =>
            (float)(footprint.Area * step / 2 * (j == 0 ? 0.5 : footprint.Taper(j * step) / j / j)))];
        views = [.. Enumerable.Range(0, scan.Radians.Length).OrderBy(view => Line(scan.Radians[view]).X)];
        Steps = new (double, double)[views.Length];
        slots = new float[RealLines.Blocks(views.Length) * Response<Float1>.Floats];
        for (int slot = 0; slot < views.Length; slot++)
        {
            (double sin, double cos) = Math.SinCos(scan.Radians[views[slot]]);
            (double x, double y, int sense) = Line(scan.Radians[views[slot]]);
            ImageGrid grid = scan.Image;
            double origin = scan.Center + (grid.X(grid.Columns / 2) * cos + grid.Y(grid.Rows / 2) * sin) / scan.Spacing;
            Steps[slot] = (x * step * grid.PixelSize, y * step * grid.PixelSize);
            Response<Float1>.Describe(
                slots.AsSpan(slot / Block * Response<Float1>.Floats + slot % Block),
                shift: -Math.Tau * origin / fft.Length,
                width: Math.PI * step * footprint.HalfWidthAt(sin, cos),
                sense);
        }
    }

    /// <summary>The number of frequencies on each line, from 0 up.</summary>
    public int Frequencies { get; }

    /// <summary>For each slot, from one frequency to the next in <see cref="ImageSpectrum"/>, in cycles per pixel.</summary>
    public (double Horizontal, double Vertical)[] Steps { get; }

    public int Floats => checked(RealLines.Blocks(views.Length) * Frequencies * Pitch);

    /// <summary>The real part of a slot's frequency 0. The imaginary part is half a <see cref="Pitch"/> on.</summary>
    [MethodImpl(Simd.Inline)]
    public float* Start(float* spectra, int slot) => spectra + (nint)(slot / Block) * Frequencies * Pitch + slot % Block;

    public void ToViews<T>(float* spectra, ViewAccess write)
        where T : unmanaged, ISimd<T> => Compute.For(RealLines.Blocks(views.Length), index =>
    {
        using var scratch = new Scratch();
        var block = new ViewBlock(scan.Cells, fft, scratch);
        (int first, int count) = (index * Block, Math.Min(Block, views.Length - index * Block));

        // Nothing fills the last block's spare slots, and a NaN there would spoil the view that shares its transform.
        for (int part = 0; count < Block && part < 2 * Frequencies; part++)
            new Span<float>(Start(spectra, first) + part * Block + count, Block - count).Clear();
        new Span<float>(block.Lines, fft.Floats).Clear();
        Merge<T>(Start(spectra, first), index, block.Lines);
        block.Synthesize<T>();
        for (int slot = 0; slot < count; slot++)
            write(views[first + slot], block[slot]);
    });

    public void FromViews<T>(ViewAccess read, float* spectra)
        where T : unmanaged, ISimd<T> => Compute.For(RealLines.Blocks(views.Length), index =>
    {
        using var scratch = new Scratch();
        var block = new ViewBlock(scan.Cells, fft, scratch);
        for (int slot = 0; slot < Math.Min(Block, views.Length - index * Block); slot++)
            read(views[index * Block + slot], block[slot]);
        block.Analyze<T>();
        Split<T>(block.Lines, index, Start(spectra, index * Block));
    });

    /// <summary>A view's line, turned by half a circle (sense -1) if it leaves the half-plane that is stored.</summary>
    private static (double X, double Y, int Sense) Line(double radians)
    {
        (double sin, double cos) = Math.SinCos(radians);
        return sin <= 0 ? (-cos, -sin, 1) : (cos, sin, -1);
    }

    [MethodImpl(Simd.Hot)]
    private void Merge<T>(float* spectra, int block, float* lines)
        where T : unmanaged, ISimd<T>
    {
        float* state = stackalloc float[Response<T>.Floats];
        slots.AsSpan(block * Response<T>.Floats, Response<T>.Floats).CopyTo(new Span<float>(state, Response<T>.Floats));
        for (int j = 0; j < Frequencies; j++, spectra += Pitch)
        {
            float* positive = lines + fft.Offset(j), negative = lines + fft.Offset(-j);
            for (int a = 0, b = RealLines.Pairs; a < RealLines.Pairs; a += T.Count, b += T.Count)
            {
                Complex<T> first = Response<T>.Orient(state + a, Complex<T>.Load(spectra + a, Block));
                Complex<T> second = Response<T>.Orient(state + b, Complex<T>.Load(spectra + b, Block));
                first *= Response<T>.Next(state + a, j, gains[j]);
                second *= Response<T>.Next(state + b, j, gains[j]);
                RealLines.Merge(positive + a, negative + a, first, second);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Split<T>(float* lines, int block, float* spectra)
        where T : unmanaged, ISimd<T>
    {
        float* state = stackalloc float[Response<T>.Floats];
        slots.AsSpan(block * Response<T>.Floats, Response<T>.Floats).CopyTo(new Span<float>(state, Response<T>.Floats));
        for (int j = 0; j < Frequencies; j++, spectra += Pitch)
        {
            float* positive = lines + fft.Offset(j), negative = lines + fft.Offset(-j);
            for (int a = 0, b = RealLines.Pairs; a < RealLines.Pairs; a += T.Count, b += T.Count)
            {
                RealLines.Split(positive + a, negative + a, out Complex<T> first, out Complex<T> second);
                first *= Response<T>.Next(state + a, j, gains[j]).Conjugate;
                second *= Response<T>.Next(state + b, j, gains[j]).Conjugate;
                Response<T>.Orient(state + a, first).Store(spectra + a, Block);
                Response<T>.Orient(state + b, second).Store(spectra + b, Block);
            }
        }
    }
}
