using System.Numerics;
using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// Projects as many slices as fit in one vector: packs them, runs the sweeps and unpacks the result.
/// Lane <c>slice * symmetries + s</c> holds a slice under symmetry s.
/// </summary>
internal sealed unsafe class LanePass<T>(ScanGeometry geometry, ViewBundles bundles, Sweep[] sweeps, int slices)
    where T : unmanaged, ISimd<T>
{
    private readonly int cells = geometry.Detector.Count;
    private readonly int pixels = geometry.Image.Rows * geometry.Image.Columns;
    private readonly int symmetries = bundles.Symmetries.Length;

    private int PackedViewLength => (cells + Sweep.Padding) * T.Count;

    public void Project(float* images, float* sinograms)
    {
        using var scratch = new Scratch();
        float* packedSinogram = scratch.TakeZeroed(bundles.Count * PackedViewLength);
        foreach (Sweep sweep in sweeps)
        {
            using var sweepScratch = new Scratch();
            int bandLength = sweep.BandLength * T.Count;
            float* packedImage = sweepScratch.Take(sweep.Bands * bandLength);
            Compute.For(sweep.Bands, band =>
            {
                float* packedBand = packedImage + band * bandLength;
                new Span<float>(packedBand, bandLength).Clear();
                MoveBand<Pack>(sweep, band, packedBand, images, lanesInPlane: symmetries);
            });
            Compute.For(sweep.Parts, part => sweep.Project<T>(part, packedImage, packedSinogram));
        }

        MoveViews<Unpack>(packedSinogram, sinograms);
    }

    public void BackProject(float* sinograms, float* images)
    {
        if (sweeps.Length == 0)
        {
            new Span<float>(images, slices * pixels).Clear(); // Every ray misses the image.
            return;
        }

        using var scratch = new Scratch();
        float* packedSinogram = scratch.TakeZeroed(bundles.Count * PackedViewLength);
        MoveViews<Pack>(packedSinogram, sinograms);

        // Under different symmetries, different bands reach the same pixel. A plane for each lane keeps the threads apart
        // and the order of summation fixed.
        float* planes = symmetries == 1 ? images : scratch.Take(slices * symmetries * pixels);
        foreach (Sweep sweep in sweeps)
        {
            Compute.For(sweep.Bands, band =>
            {
                using var bandScratch = new Scratch();
                float* packedBand = bandScratch.TakeZeroed(sweep.BandLength * T.Count);
                sweep.BackProject<T>(band, packedSinogram, packedBand);
                if (sweep == sweeps[0])
                    MoveBand<Unpack>(sweep, band, packedBand, planes, lanesInPlane: 1);
                else
                    MoveBand<UnpackAndAdd>(sweep, band, packedBand, planes, lanesInPlane: 1);
            });
        }

        if (symmetries > 1)
            Compute.For(slices, slice => SumPlanes(planes + slice * symmetries * pixels, images + slice * pixels));
    }

    /// <summary>Moves one band between its packed form and row-major planes, each of which serves so many lanes.</summary>
    [MethodImpl(Simd.Hot)]
    private void MoveBand<TMove>(Sweep sweep, int band, float* packed, float* planes, int lanesInPlane)
        where TMove : struct, IMove
    {
        for (int lane = 0; lane < slices * symmetries; lane++)
        {
            (nint corner, nint rowStep, nint columnStep, int rows) = Locate(sweep, band, lane);
            float* element = packed + Sweep.BandRows * T.Count + lane, pixel = planes + lane / lanesInPlane * pixels + corner;
            for (int column = sweep.Columns; column > 0; column--, element += Sweep.BandRows * T.Count, pixel += columnStep)
            {
                for (float* e = element, p = pixel, end = e + rows * T.Count; e < end; e += T.Count, p += rowStep)
                    TMove.Move(e, p);
            }
        }
    }

    /// <summary>Where a lane of a band lies in a row-major image.</summary>
    private (nint Corner, nint RowStep, nint ColumnStep, int Rows) Locate(Sweep sweep, int band, int lane)
    {
        Symmetry symmetry = bundles.Symmetries[lane % symmetries];
        int top = band * Sweep.BandRows;
        int corner = Index(top, 0);
        return (corner, Index(top + 1, 0) - corner, Index(top, 1) - corner, Math.Min(Sweep.BandRows, sweep.Rows - top));

        int Index(int row, int column) =>
            sweep.Transposed ? symmetry.Map(column, row, geometry.Image) : symmetry.Map(row, column, geometry.Image);
    }

    [MethodImpl(Simd.Hot)]
    private void SumPlanes(float* planes, float* image)
    {
        int pixel = 0;
        for (; pixel + Vector<float>.Count <= pixels; pixel += Vector<float>.Count)
        {
            Vector<float> sum = Vector<float>.Zero;
            for (int plane = 0; plane < symmetries; plane++)
                sum += Vector.Load(planes + plane * pixels + pixel);
            sum.Store(image + pixel);
        }

        for (; pixel < pixels; pixel++)
        {
            image[pixel] = 0;
            for (int plane = 0; plane < symmetries; plane++)
                image[pixel] += planes[plane * pixels + pixel];
        }
    }

    [MethodImpl(Simd.Hot)]
    private void MoveViews<TMove>(float* packed, float* sinograms)
        where TMove : struct, IMove
    {
        for (int bundle = 0; bundle < bundles.Count; bundle++)
        {
            for (int lane = 0; lane < slices * symmetries; lane++)
            {
                (int view, bool reversed) = bundles[bundle][lane % symmetries];
                if (view == ViewBundles.None)
                    continue;

                float* element = packed + bundle * PackedViewLength + T.Count + lane;
                float* cell = sinograms + (lane / symmetries * geometry.Angles.Count + view) * cells + (reversed ? cells - 1 : 0);
                nint step = reversed ? -1 : 1;
                for (float* end = element + cells * T.Count; element < end; element += T.Count, cell += step)
                    TMove.Move(element, cell);
            }
        }
    }
}
