using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Joseph's projector for the steep rays, or, on the transposed image, for the flat ones: each row is sampled by linear
/// interpolation where the ray crosses it. Both directions use the same samples, so the adjoint is exact.
/// </summary>
internal sealed unsafe class JosephSweep : Sweep
{
    // A part's sums stay in the second-level cache while the bands pass; small scans still give every thread some parts.
    private const int MostRaysInPart = 4096;
    private const int LeastRaysInPart = 128;

    private readonly Ray[] rays;
    private readonly int raysInPart;

    private JosephSweep(ScanGeometry geometry, ViewBundles bundles, bool flat)
        : base(geometry.Image, flat)
    {
        var hits = new List<Ray>();
        for (int bundle = 0; bundle < bundles.Count; bundle++)
        {
            (double sin, double cos) = bundles.Direction(bundle);
            for (int cell = 0; cell < geometry.Detector.Count; cell++)
            {
                var ray = JosephRay.Trace(geometry, sin, cos, cell);
                if (ray.Flat == flat && ray.RowsCrossed(Rows, Columns) is (int first, int last))
                {
                    int element = bundle * (geometry.Detector.Count + Padding) + cell + 1;
                    (short top, short bottom) = ((short)(first / BandRows), (short)(last / BandRows));
                    hits.Add(new((float)(ray.Start + 1), (float)ray.Slope, (float)ray.StepLength, element, top, bottom));
                }
            }
        }

        rays = [.. hits];
        raysInPart = Math.Clamp(rays.Length / 8, LeastRaysInPart, MostRaysInPart);
    }

    public override int Parts => Compute.DivideUp(rays.Length, raysInPart);

    public static Sweep[] For(ScanGeometry geometry, ViewBundles bundles)
    {
        JosephSweep[] sweeps = [new(geometry, bundles, flat: false), new(geometry, bundles, flat: true)];
        return [.. sweeps.Where(sweep => sweep.Parts > 0)];
    }

    [MethodImpl(Simd.Hot)]
    public override void Project<T>(int part, float* image, float* sinogram)
    {
        Samples samples;
        ReadOnlySpan<Ray> mine = rays.AsSpan(part * raysInPart, Math.Min(raysInPart, rays.Length - part * raysInPart));
        var last = new Vector<float>(Columns + 1);
        for (int band = 0; band < Bands; band++)
        {
            float* pixels = image + (nint)band * BandLength * T.Count;
            foreach (ref readonly Ray ray in mine)
            {
                if (band < ray.FirstBand || band > ray.LastBand)
                    continue;

                Locate<T>(ray, band, last, &samples);
                T sum = Sum<T>(pixels, &samples, 0) + Sum<T>(pixels, &samples, 4)
                    + (Sum<T>(pixels, &samples, 8) + Sum<T>(pixels, &samples, 12));
                float* cell = sinogram + (nint)ray.Element * T.Count;
                T.MultiplyAdd(sum, T.Broadcast(ray.StepLength), T.Load(cell)).Store(cell);
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    public override void BackProject<T>(int band, float* sinogram, float* pixels)
    {
        Samples samples;
        var last = new Vector<float>(Columns + 1);
        foreach (ref readonly Ray ray in rays.AsSpan())
        {
            if (band < ray.FirstBand || band > ray.LastBand)
                continue;

            Locate<T>(ray, band, last, &samples);
            T value = T.Load(sinogram + (nint)ray.Element * T.Count) * T.Broadcast(ray.StepLength);
            Scatter(value, pixels, &samples, 0);
            Scatter(value, pixels, &samples, 4);
            Scatter(value, pixels, &samples, 8);
            Scatter(value, pixels, &samples, 12);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static void Locate<T>(in Ray ray, int band, Vector<float> last, Samples* samples)
        where T : unmanaged, ISimd<T>
    {
        for (int row = 0; row < BandRows; row += Vector<float>.Count)
        {
            Vector<int> rows = Vector<int>.Indices + new Vector<int>(row);
            Vector<float> steps = Vector.ConvertToSingle(rows + new Vector<int>(band * BandRows));
            Vector<float> position =
                Vector.MultiplyAddEstimate(steps, new Vector<float>(ray.Slope), new Vector<float>(ray.Start));
            Vector<int> column = Split(position, last, out Vector<float> fraction);
            Simd.Times(Simd.Times(column, BandRows) + rows, T.Count).Store((int*)samples->Offsets + row);
            fraction.Store(samples->Fractions + row);
        }
    }

    // Four rows, written out: the JIT does not unroll a loop with this much in it.
    [MethodImpl(Simd.Inline)]
    private static T Sum<T>(float* pixels, Samples* samples, nint row)
        where T : unmanaged, ISimd<T> =>
        Read<T>(pixels, samples, row) + Read<T>(pixels, samples, row + 1)
        + (Read<T>(pixels, samples, row + 2) + Read<T>(pixels, samples, row + 3));

    [MethodImpl(Simd.Inline)]
    private static void Scatter<T>(T value, float* pixels, Samples* samples, nint row)
        where T : unmanaged, ISimd<T>
    {
        Write(value, pixels, samples, row);
        Write(value, pixels, samples, row + 1);
        Write(value, pixels, samples, row + 2);
        Write(value, pixels, samples, row + 3);
    }

    [MethodImpl(Simd.Inline)]
    private static T Read<T>(float* pixels, Samples* samples, nint row)
        where T : unmanaged, ISimd<T> =>
        Interpolate(T.Broadcast(samples->Fractions[row]), pixels + samples->Offsets[row], BandRows * T.Count);

    [MethodImpl(Simd.Inline)]
    private static void Write<T>(T value, float* pixels, Samples* samples, nint row)
        where T : unmanaged, ISimd<T> =>
        Spread(value, T.Broadcast(samples->Fractions[row]), pixels + samples->Offsets[row], BandRows * T.Count);

    /// <summary>A <see cref="JosephRay"/> in padded columns, with its place in the packed sinogram.</summary>
    private readonly record struct Ray(float Start, float Slope, float StepLength, int Element, short FirstBand, short LastBand);

    /// <summary>Where one ray crosses the rows of a band.</summary>
    private struct Samples
    {
        public fixed uint Offsets[BandRows];
        public fixed float Fractions[BandRows];
    }
}
