using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>What FBP does to a sinogram before it is back-projected.</summary>
/// <param name="Weights">The factor on each ray, as <c>[view, cell]</c>.</param>
/// <param name="Cells">The cells of a view.</param>
/// <param name="Before">The empty cells that the back-projector's detector has before those.</param>
/// <param name="Response">The filter's gain from frequency 0 to Nyquist's, for a period of a power of two.</param>
internal sealed record ViewFilter(float[] Weights, int Cells, int Before, float[] Response);

/// <summary>FBP as <see cref="BackProject"/>, and its transpose, without a tensor between the steps.</summary>
internal sealed unsafe class FilteredProjector<T> : ISliceProjector
    where T : unmanaged, ISimd<T>
{
    private readonly ViewFilter filter;
    private readonly ISliceProjector projector;
    private readonly int views, cells;
    private readonly Fft fft;
    private readonly float[] gains;

    public FilteredProjector(ScanGeometry padded, ViewFilter filter, ISliceProjector projector)
    {
        (this.filter, this.projector, views, cells) = (filter, projector, padded.Angles.Count, padded.Detector.Count);
        fft = new Fft(2 * (filter.Response.Length - 1), RealLines.Pairs);
        gains = new float[fft.Length];
        for (int k = 0; k < fft.Length; k++)
            gains[fft.Offset(k) / RealLines.Count] = filter.Response[Math.Min(k, fft.Length - k)] / fft.Length;
    }

    public void Project(float* image, float* sinogram)
    {
        using var scratch = new Scratch();
        float* projected = scratch.Take(views * cells);
        projector.Project(image, projected);
        Filter(
            (view, line) => View(projected, view, cells).CopyTo(line),
            (view, line) => Weigh(view, line[filter.Before..], View(sinogram, view, filter.Cells)));
    }

    public void BackProject(float* sinogram, float* image)
    {
        using var scratch = new Scratch();
        float* filtered = scratch.Take(views * cells);
        Filter(
            (view, line) => Weigh(view, View(sinogram, view, filter.Cells), line[filter.Before..]),
            (view, line) => line.CopyTo(View(filtered, view, cells)));
        projector.BackProject(filtered, image);
    }

    private static Span<float> View(float* sinogram, int view, int cells) => new(sinogram + view * cells, cells);

    /// <summary>The gains are real and even, so the two views that share a transform never mix.</summary>
    private void Filter(ViewAccess read, ViewAccess write) =>
        Compute.For(RealLines.Blocks(views), index =>
        {
            using var scratch = new Scratch();
            var block = new ViewBlock(cells, fft, scratch);
            (int first, int count) = (index * RealLines.Count, Math.Min(RealLines.Count, views - index * RealLines.Count));
            for (int line = 0; line < count; line++)
                read(first + line, block[line]);
            block.Analyze<T>();
            Amplify(block.Lines);
            block.Synthesize<T>();
            for (int line = 0; line < count; line++)
                write(first + line, block[line]);
        });

    [MethodImpl(Simd.Hot)]
    private void Amplify(float* spectra)
    {
        foreach (float gain in gains)
        {
            for (float* end = spectra + RealLines.Count; spectra < end; spectra += T.Count)
                (T.Load(spectra) * T.Broadcast(gain)).Store(spectra);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Weigh(int view, ReadOnlySpan<float> source, Span<float> target)
    {
        ReadOnlySpan<float> weights = filter.Weights.AsSpan(view * filter.Cells, filter.Cells);
        int cell = 0;
        for (; cell + Vector<float>.Count <= weights.Length; cell += Vector<float>.Count)
            (new Vector<float>(source[cell..]) * new Vector<float>(weights[cell..])).CopyTo(target[cell..]);
        for (; cell < weights.Length; cell++)
            target[cell] = source[cell] * weights[cell];
    }
}
