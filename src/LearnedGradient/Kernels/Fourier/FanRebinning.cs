using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LearnedGradient.Kernels;

/// <summary>
/// Interpolates a fan's rays from parallel views, and spreads them back. The ray at the angle γ in view β is the parallel ray
/// <c>θ = β - γ, s = R sin γ</c>. Those views are dense enough for the image, whatever the fan's own, so nothing is blurred.
/// </summary>
internal sealed unsafe class FanRebinning
{
    private const int Taps = KaiserBessel.SincTaps, Margin = Taps / 2, PhaseBits = KaiserBessel.PhaseBits;

    // The parallel views of a band stay in the cache. Only neighbouring bands share any.
    private const int BandViews = 32;

    private readonly ParallelViews dense;

    // In phases of a parallel view and cell: γ of each ray, and where its first tap lies for s and for -s.
    private readonly int[] leans, columns, mirroredColumns;
    private readonly List<Run>[][] runs;

    // Rays this far apart share no taps. A load that overlaps part of a recent store would wait for it.
    private readonly int stride;

    /// <summary>Works out which rays fall in which band.</summary>
    /// <param name="fan">The fan.</param>
    /// <param name="cells">Where the rays of each view meet its detector, in rising order.</param>
    /// <param name="dense">What <see cref="DenseViews"/> gave.</param>
    /// <param name="wholeCircle">Whether the rays that run the other way have a second sinogram, after the first.</param>
    public FanRebinning(FanBeam fan, double[] cells, ParallelViews dense, bool wholeCircle)
    {
        this.dense = dense;
        int halfCircle = (dense.Radians.Length - Taps) << PhaseBits;
        double[] gammas = [.. cells.Select(cell => Gamma(fan, cell))];
        leans = [.. gammas.Select(gamma => (int)Math.Round(gamma / Math.PI * halfCircle))];
        (columns, mirroredColumns) = ([.. gammas.Select(Column)], [.. gammas.Select(gamma => Column(-gamma))]);
        stride = 1 + (int)Math.Min(2 * Taps, (double)Taps * KaiserBessel.Phases * cells.Length / (columns[^1] - columns[0]));

        runs = [.. Enumerable.Range(0, wholeCircle ? 2 : 1)
            .Select(_ => Enumerable.Range(0, Bands).Select(_ => new List<Run>()).ToArray())];
        for (int view = 0; view < fan.Angles.Count; view++)
        {
            int beta = (int)Math.Round(fan.Angles[view] % 360 / 180 * halfCircle);
            for (int first = 0, end = 0; first < cells.Length; first = end)
            {
                // Half a circle on, the same lines come back with s reversed.
                int halves = (int)Math.Floor((double)(beta - leans[first]) / halfCircle), angle = beta - halves * halfCircle;
                int band = ((angle - leans[first]) >> PhaseBits) / BandViews, half = halves & 1;
                while (end < cells.Length && angle - leans[end] >= (band * BandViews) << PhaseBits)
                    end++;
                runs[wholeCircle ? half : 0][band].Add(new Run(view * cells.Length, first, end, angle, Mirrored: half == 1));
            }
        }

        int Column(double gamma) => (int)Math.Round(
            (dense.Center + fan.SourceToAxis * Math.Sin(gamma) / dense.Spacing - (Margin - 1)) * KaiserBessel.Phases);
    }

    private int Bands => Compute.DivideUp(dense.Radians.Length - Taps, BandViews);

    /// <summary>How many views and cells the parallel scan needs, without its margins, and the spacing of those cells.</summary>
    public static (double Views, double Cells, double Spacing) Density(FanBeam fan, Footprint footprint)
    {
        // Samples for each step of the footprint: across the rays, and along the circle that touches the image's edge.
        const double Across = 2, Around = 1.1;
        double radius = Math.Max(fan.Image.Rows, fan.Image.Columns) * fan.Image.PixelSize / 2 + footprint.Reach;
        double reach = fan.SourceToAxis * Math.Sin(Math.Max(-Gamma(fan, -0.5), Gamma(fan, fan.Detector.Count - 0.5)));
        double spacing = footprint.Step / Across;
        return (Math.Ceiling(Around * Math.PI * radius / footprint.Step), Math.Ceiling(2 * reach / spacing), spacing);
    }

    /// <summary>Half a circle of parallel views, with room for the taps on every side.</summary>
    public static ParallelViews DenseViews(FanBeam fan, Footprint footprint)
    {
        (double views, double inner, double spacing) = Density(fan, footprint);
        int cells = (int)inner + Taps + 2;
        double[] radians = [.. Enumerable.Range(1 - Margin, (int)views + Taps).Select(view => view * Math.PI / views)];
        return new ParallelViews(radians, cells, spacing, (cells - 1) / 2.0, fan.Image);
    }

    public void Gather(float* views, float* sinogram) => Compute.For(runs.Length * Bands, task =>
    {
        foreach (Run run in runs[task / Bands][task % Bands])
            Gather(run, views + task / Bands * dense.Floats, sinogram + run.View);
    });

    public void Spread(float* sinogram, float* views)
    {
        for (int half = 0; half < runs.Length; half++)
        {
            Compute.For(Compute.DivideUp(Bands, 2), pair => Spread(half, 2 * pair, sinogram, views + half * dense.Floats));
            Compute.For(Bands / 2, pair => Spread(half, 2 * pair + 1, sinogram, views + half * dense.Floats));
        }
    }

    private static double Gamma(FanBeam fan, double cell) => Math.Atan(fan.Detector.Position(cell) / fan.SourceToDetector);

    [MethodImpl(Simd.Inline)]
    private static float* Weights(float* table, int position) => table + (position & (KaiserBessel.Phases - 1)) * Taps;

    [MethodImpl(Simd.Inline)]
    private static Vector256<float> Blend(float* taps, nint pitch, float* weights) => Vector256.MultiplyAddEstimate(
        Vector256.Load(taps), Vector256.Create(weights[0]), Vector256.Load(taps + pitch) * weights[1]);

    [MethodImpl(Simd.Inline)]
    private static void Add(float* taps, nint pitch, float* weights, Vector256<float> value)
    {
        Vector256.MultiplyAddEstimate(value, Vector256.Create(weights[0]), Vector256.Load(taps)).Store(taps);
        Vector256.MultiplyAddEstimate(value, Vector256.Create(weights[1]), Vector256.Load(taps + pitch)).Store(taps + pitch);
    }

    /// <summary>Even bands go first, and clear the views that they share. Clearing also brings a band into the cache.</summary>
    private void Spread(int half, int band, float* sinogram, float* views)
    {
        int first = band * BandViews + (band % 2 == 0 ? 0 : Taps);
        int end = band == Bands - 1 ? dense.Radians.Length : (band + 1) * BandViews + (band % 2 == 0 ? Taps : 0);
        new Span<float>(views, dense.Floats)[(first * dense.Cells)..(end * dense.Cells)].Clear();
        foreach (Run run in runs[half][band])
            Spread(run, sinogram + run.View, views);
    }

    [MethodImpl(Simd.Hot)]
    private void Gather(Run run, float* views, float* rays)
    {
        (int[] starts, nint pitch) = (run.Mirrored ? mirroredColumns : columns, dense.Cells);
        fixed (float* table = KaiserBessel.Sinc)
        {
            for (int ray = run.First; ray < run.End; ray++)
            {
                (int row, int column) = (run.Angle - leans[ray], starts[ray]);
                float* taps = views + (row >> PhaseBits) * pitch + (column >> PhaseBits), down = Weights(table, row);
                Vector256<float> sum = Blend(taps, pitch, down) + Blend(taps + 2 * pitch, pitch, down + 2)
                    + (Blend(taps + 4 * pitch, pitch, down + 4) + Blend(taps + 6 * pitch, pitch, down + 6));
                sum *= Vector256.Load(Weights(table, column));
                rays[ray] = Vector128.Sum(sum.GetLower() + sum.GetUpper());
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Spread(Run run, float* rays, float* views)
    {
        (int[] starts, nint pitch) = (run.Mirrored ? mirroredColumns : columns, dense.Cells);
        fixed (float* table = KaiserBessel.Sinc)
        {
            for (int first = run.First; first < run.First + stride; first++)
            {
                for (int ray = first; ray < run.End; ray += stride)
                {
                    (int row, int column) = (run.Angle - leans[ray], starts[ray]);
                    float* taps = views + (row >> PhaseBits) * pitch + (column >> PhaseBits), down = Weights(table, row);
                    Vector256<float> value = Vector256.Load(Weights(table, column)) * rays[ray];
                    Add(taps, pitch, down, value);
                    Add(taps + 2 * pitch, pitch, down + 2, value);
                    Add(taps + 4 * pitch, pitch, down + 4, value);
                    Add(taps + 6 * pitch, pitch, down + 6, value);
                }
            }
        }
    }

    /// <summary>The rays of a fan view that fall in one band. <c>View</c> is its offset in the sinogram.</summary>
    private readonly record struct Run(int View, int First, int End, int Angle, bool Mirrored);
}
