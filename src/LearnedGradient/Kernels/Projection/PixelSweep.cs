using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// FBP's back-projector: each pixel reads each view by linear interpolation, with the weight 1 / U², where U is the pixel's
/// distance from the source along the central ray, over that of the axis. The transpose of Joseph's method would leave moiré.
/// </summary>
internal sealed unsafe class PixelSweep(ScanGeometry geometry, ViewBundles bundles) : Sweep(geometry.Image, transposed: false)
{
    // Views that share one pass over a band.
    private const int BundlesInPart = 4;

    private readonly int cells = geometry.Detector.Count;

    public override int Parts => Compute.DivideUp(bundles.Count, BundlesInPart);

    public static Sweep[] For(ScanGeometry geometry, ViewBundles bundles) => [new PixelSweep(geometry, bundles)];

    public override void Project<T>(int part, float* image, float* sinogram)
    {
        for (int band = 0; band < Bands; band++)
        {
            for (int bundle = part * BundlesInPart; bundle < Math.Min(bundles.Count, (part + 1) * BundlesInPart); bundle++)
                Visit<T>(band, bundle, image + (nint)band * BandLength * T.Count, sinogram, toImage: false);
        }
    }

    public override void BackProject<T>(int band, float* sinogram, float* pixels)
    {
        for (int bundle = 0; bundle < bundles.Count; bundle++)
            Visit<T>(band, bundle, pixels, sinogram, toImage: true);
    }

    [MethodImpl(Simd.Hot)]
    private void Visit<T>(int band, int bundle, float* pixels, float* sinogram, bool toImage)
        where T : unmanaged, ISimd<T>
    {
        uint* offsets = stackalloc uint[BandRows];
        float* fractions = stackalloc float[BandRows];
        float* weights = stackalloc float[BandRows];
        float* view = sinogram + (nint)bundle * (cells + Padding) * T.Count;
        (PixelPlane across, PixelPlane depth) = PixelPlane.Of(geometry, bundles.Direction(bundle));
        var center = new Vector<float>((float)geometry.Detector.Center + 1);
        var last = new Vector<float>(cells + 1);

        for (int row = 0; row < BandRows; row += Vector<float>.Count)
        {
            // Rows past the image's end hold nothing, but must not reach the source, where U is zero.
            Vector<float> rows = Vector.MinNative(
                Vector<float>.Indices + new Vector<float>(band * BandRows + row), new Vector<float>(Rows - 1));
            Vector<float> column = Vector<float>.Zero, acrossAtLeft = across.AtLeft(rows), depthAtLeft = depth.AtLeft(rows);
            Vector<float> acrossStep = new(across.PerColumn), depthStep = new(depth.PerColumn);
            float* pixel = pixels + (BandRows + row) * T.Count;
            for (int left = Columns; left > 0; left--, column += Vector<float>.One, pixel += BandRows * T.Count)
            {
                Vector<float> inverse = Vector<float>.One / Vector.MultiplyAddEstimate(column, depthStep, depthAtLeft);
                Vector<float> u = Vector.MultiplyAddEstimate(column, acrossStep, acrossAtLeft);
                Vector<int> cell = Split(Vector.MultiplyAddEstimate(u, inverse, center), last, out Vector<float> fraction);
                Simd.Times(cell, T.Count).Store((int*)offsets);
                fraction.Store(fractions);
                (inverse * inverse).Store(weights);
                for (nint i = 0; i < Vector<float>.Count; i++)
                {
                    float* lanes = pixel + i * T.Count, first = view + offsets[i];
                    T weight = T.Broadcast(weights[i]), share = T.Broadcast(fractions[i]);
                    if (toImage)
                        T.MultiplyAdd(Interpolate(share, first, T.Count), weight, T.Load(lanes)).Store(lanes);
                    else
                        Spread(T.Load(lanes) * weight, share, first, T.Count);
                }
            }
        }
    }
}
