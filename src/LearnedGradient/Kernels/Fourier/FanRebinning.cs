using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LearnedGradient.Kernels;

/// <summary>
/// Fan projection through parallel views. The ray at the angle γ in view β is the parallel ray <c>θ = β - γ, s = R sin γ</c>.
/// Those views are dense enough for the image, whatever the fan's own, so each ray is interpolated without blur.
/// </summary>
internal sealed unsafe class FanRebinning : ISliceProjector
{
    private const int Taps = KaiserBessel.SincTaps, Margin = Taps / 2, PhaseBits = KaiserBessel.PhaseBits;

    // The parallel views of a band stay in the cache. Only neighbouring bands share any.
    private const int BandViews = 32;

    // Rays this far apart share no taps. A load that overlaps part of a recent store would wait for it.
    private const int Stride = 5;

    private readonly ParallelViews dense;
    private readonly ISliceProjector parallel;

    // In fractions of a parallel view and cell: γ of each fan cell, and where its first tap lies for s and for -s.
    private readonly int[] leans, columns, mirroredColumns;
    private readonly List<Run>[] bands;

    public FanRebinning(FanBeam fan, ParallelViews dense, ISliceProjector parallel)
    {
        (this.dense, this.parallel) = (dense, parallel);
        int cells = fan.Detector.Count, views = dense.Radians.Length - Taps, half = views << PhaseBits;
        double[] gammas = [.. Enumerable.Range(0, cells).Select(cell => Gamma(fan, cell))];
        leans = [.. gammas.Select(gamma => (int)Math.Round(gamma / Math.PI * half))];
        (columns, mirroredColumns) = ([.. gammas.Select(Column)], [.. gammas.Select(gamma => Column(-gamma))]);

        bands = [.. Enumerable.Range(0, Compute.DivideUp(views, BandViews)).Select(_ => new List<Run>())];
        for (int view = 0; view < fan.Angles.Count; view++)
        {
            int beta = (int)Math.Round(fan.Angles[view] % 360 / 180 * half);
            for (int first = 0, end = 0; first < cells; first = end)
            {
                // Half a circle on, the same lines come back with s reversed.
                int halves = (int)Math.Floor((double)(beta - leans[first]) / half), angle = beta - halves * half;
                int band = ((angle - leans[first]) >> PhaseBits) / BandViews;
                while (end < cells && angle - leans[end] >= (band * BandViews) << PhaseBits)
                    end++;
                bands[band].Add(new Run(view * cells, first, end, angle, halves % 2 != 0));
            }
        }

        int Column(double gamma) => (int)Math.Round(
            (dense.Center + fan.SourceToAxis * Math.Sin(gamma) / dense.Spacing - (Margin - 1)) * KaiserBessel.Phases);
    }

    private int DenseFloats => checked(dense.Radians.Length * dense.Cells);

    /// <summary>The angle between a cell's ray and the central one.</summary>
    public static double Gamma(FanBeam fan, double cell) => Math.Atan(fan.Detector.Position(cell) / fan.SourceToDetector);

    /// <summary>How many views and cells the parallel scan needs, without its margins, and the spacing of those cells.</summary>
    public static (double Views, double Cells, double Spacing) Density(FanBeam fan, Footprint footprint)
    {
        // Samples for each half width of the footprint: across the rays, and along the circle that touches the image's edge.
        const double Across = 2, Around = 1.1;
        double radius = Math.Max(fan.Image.Rows, fan.Image.Columns) * fan.Image.PixelSize / 2 + footprint.Reach;
        double reach = fan.SourceToAxis * Math.Sin(Math.Max(-Gamma(fan, 0), Gamma(fan, fan.Detector.Count - 1)));
        double spacing = footprint.HalfWidth / Across;
        return (Math.Ceiling(Around * Math.PI * radius / footprint.HalfWidth), Math.Ceiling(2 * reach / spacing), spacing);
    }

    /// <summary>Half a circle of parallel views, with room for the taps on every side.</summary>
    public static ParallelViews DenseViews(FanBeam fan, Footprint footprint)
    {
        (double views, double inner, double spacing) = Density(fan, footprint);
        int cells = (int)inner + Taps + 2;
        double[] radians = [.. Enumerable.Range(1 - Margin, (int)views + Taps).Select(view => view * Math.PI / views)];
        return new ParallelViews(radians, cells, spacing, (cells - 1) / 2.0, fan.Image);
    }

    public void Project(float* image, float* sinogram)
    {
        using var scratch = new Scratch();
        float* views = scratch.Take(DenseFloats);
        parallel.Project(image, views);
        Compute.For(bands.Length, band => bands[band].ForEach(run => Gather(run, views, sinogram + run.View)));
    }

    public void BackProject(float* sinogram, float* image)
    {
        using var scratch = new Scratch();
        float* views = scratch.Take(DenseFloats);
        Compute.For(Compute.DivideUp(bands.Length, 2), pair => SpreadBand(2 * pair, sinogram, views));
        Compute.For(bands.Length / 2, pair => SpreadBand(2 * pair + 1, sinogram, views));
        parallel.BackProject(views, image);
    }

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
    private void SpreadBand(int band, float* sinogram, float* views)
    {
        int first = band * BandViews + (band % 2 == 0 ? 0 : Taps);
        int end = band == bands.Length - 1 ? dense.Radians.Length : (band + 1) * BandViews + (band % 2 == 0 ? Taps : 0);
        new Span<float>(views, DenseFloats)[(first * dense.Cells)..(end * dense.Cells)].Clear();
        foreach (Run run in bands[band])
        {
            for (int start = run.First; start < run.First + Stride; start++)
                Spread(run with { First = start }, sinogram + run.View, views);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Gather(Run run, float* views, float* rays)
    {
        (int[] starts, nint pitch) = (run.Mirrored ? mirroredColumns : columns, dense.Cells);
        fixed (float* table = KaiserBessel.Sinc)
        {
            for (int cell = run.First; cell < run.End; cell++)
            {
                (int row, int column) = (run.Angle - leans[cell], starts[cell]);
                float* taps = views + (row >> PhaseBits) * pitch + (column >> PhaseBits), down = Weights(table, row);
                Vector256<float> sum = Blend(taps, pitch, down) + Blend(taps + 2 * pitch, pitch, down + 2)
                    + (Blend(taps + 4 * pitch, pitch, down + 4) + Blend(taps + 6 * pitch, pitch, down + 6));
                sum *= Vector256.Load(Weights(table, column));
                rays[cell] = Vector128.Sum(sum.GetLower() + sum.GetUpper());
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Spread(Run run, float* rays, float* views)
    {
        (int[] starts, nint pitch) = (run.Mirrored ? mirroredColumns : columns, dense.Cells);
        fixed (float* table = KaiserBessel.Sinc)
        {
            for (int cell = run.First; cell < run.End; cell += Stride)
            {
                (int row, int column) = (run.Angle - leans[cell], starts[cell]);
                float* taps = views + (row >> PhaseBits) * pitch + (column >> PhaseBits), down = Weights(table, row);
                Vector256<float> value = Vector256.Load(Weights(table, column)) * rays[cell];
                Add(taps, pitch, down, value);
                Add(taps + 2 * pitch, pitch, down + 2, value);
                Add(taps + 4 * pitch, pitch, down + 4, value);
                Add(taps + 6 * pitch, pitch, down + 6, value);
            }
        }
    }

    /// <summary>The cells of a fan view that fall in one band. <c>View</c> is its offset in the sinogram.</summary>
    private readonly record struct Run(int View, int First, int End, int Angle, bool Mirrored);
}
