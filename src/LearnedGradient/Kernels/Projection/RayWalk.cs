using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>The forward half of a <see cref="LoneProjector{T}"/>: sheaves of neighbouring rays walk down the rows.</summary>
internal sealed unsafe class RayWalk<T>
    where T : unmanaged, ISimd<T>
{
    private const int BandRows = 32, LeastParts = 8, MostSheavesInPart = 256;

    private readonly ImageGrid grid;
    private readonly bool isRayDriven;
    private readonly Sheaf[] steep, flat;

    public RayWalk(ScanGeometry geometry, bool isRayDriven)
    {
        (grid, this.isRayDriven) = (geometry.Image, isRayDriven);
        (List<Sheaf> steeps, List<Sheaf> flats) = ([], []);
        var rays = new JosephRay[geometry.Detector.Count];
        for (int view = 0; view < geometry.Angles.Count; view++)
        {
            (double sin, double cos) = double.SinCosPi(geometry.Angles[view] / 180);
            PixelPlane depth = PixelPlane.Of(geometry, (sin, cos)).Depth;
            for (int cell = 0; cell < rays.Length; cell++)
                rays[cell] = JosephRay.Trace(geometry, sin, cos, cell);
            for (int first = 0, end = 0; first < rays.Length; first = end)
            {
                while (end < Math.Min(rays.Length, first + T.Count) && rays[end].Flat == rays[first].Flat)
                    end++;
                (rays[first].Flat ? flats : steeps).Add(Bind(rays.AsSpan(first..end), view * rays.Length + first, depth));
            }
        }

        (steep, flat) = ([.. steeps], [.. flats]);
    }

    public void Run(float* image, float* sinogram)
    {
        Run(steep, image, sinogram, transposed: false);
        Run(flat, image, sinogram, transposed: true);
    }

    private (int Rows, int Columns) Shape(bool transposed) => transposed ? (grid.Columns, grid.Rows) : (grid.Rows, grid.Columns);

    private void Run(Sheaf[] sheaves, float* image, float* sinogram, bool transposed)
    {
        if (sheaves.Length == 0)
            return;

        using var scratch = new Scratch();
        (int rows, int columns) = Shape(transposed);
        int pitch = PaddedLine<T>.Length(columns), inPart = Math.Clamp(sheaves.Length / LeastParts, 1, MostSheavesInPart);
        float* lines = scratch.Take(rows * pitch);
        Compute.For(Compute.DivideUp(rows, BandRows), band =>
        {
            (int top, int height) = (band * BandRows, Math.Min(BandRows, rows - band * BandRows));
            new Span<float>(lines + top * pitch, height * pitch).Clear();
            float* target = lines + top * pitch + PaddedLine<T>.Before;
            if (transposed)
                Transposition.Block(image + top, rows, target, pitch, columns, height);
            else
                Transposition.Copy(image + top * columns, columns, target, pitch, height, columns);
        });
        Compute.For(Compute.DivideUp(sheaves.Length, inPart), part => Walk(
            sheaves.AsSpan(part * inPart, Math.Min(inPart, sheaves.Length - part * inPart)), lines, rows, columns, sinogram));
    }

    [MethodImpl(Simd.Hot)]
    private void Walk(ReadOnlySpan<Sheaf> sheaves, float* lines, int rows, int columns, float* sinogram)
    {
        using var scratch = new Scratch();
        float* sums = scratch.TakeZeroed(sheaves.Length * T.Count);
        for (int top = 0; top < rows; top += BandRows)
        {
            float* sum = sums;
            foreach (ref readonly Sheaf sheaf in sheaves)
            {
                (int row, int end) = (Math.Max(top, sheaf.FirstRow), Math.Min(top + BandRows, sheaf.EndRow));
                if (row < end && isRayDriven)
                    AddSamples(sheaf, lines, row, end, columns, sum);
                else if (row < end)
                    AddPixels(sheaf, lines, row, end, columns, sum);
                sum += T.Count;
            }
        }

        for (int i = 0; i < sheaves.Length; i++)
            new Span<float>(sums + i * T.Count, sheaves[i].Count).CopyTo(new(sinogram + sheaves[i].Element, sheaves[i].Count));
    }

    /// <summary>Joseph's method.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddSamples(in Sheaf sheaf, float* lines, int row, int end, int columns, float* total)
    {
        var padded = new PaddedLine<T>(columns);
        nint pitch = PaddedLine<T>.Length(columns);
        T start = sheaf.Start, slope = sheaf.Slope, step = T.Broadcast(row), sum = T.Broadcast(0);
        for (float* line = lines + row * pitch; row < end; row++, line += pitch, step += T.Broadcast(1))
            sum += padded.Interpolate(line, T.MultiplyAdd(step, slope, start));
        T.MultiplyAdd(sum, sheaf.Scale, T.Load(total)).Store(total);
    }

    /// <summary>The transpose of FBP's back-projector: all the pixels that fall within a cell of each ray.</summary>
    [MethodImpl(Simd.Hot)]
    private static void AddPixels(in Sheaf sheaf, float* lines, int row, int end, int columns, float* total)
    {
        var padded = new PaddedLine<T>(columns);
        nint pitch = PaddedLine<T>.Length(columns);
        PixelPlane depth = sheaf.Depth;
        int taps = PaddedLine<T>.Taps(sheaf.WidestGap * depth.Most(row, end - 1, columns));
        T start = sheaf.Start, slope = sheaf.Slope, perGap = sheaf.Scale, sum = T.Broadcast(0);
        for (float* line = lines + row * pitch; row < end; row++, line += pitch)
        {
            T position = T.MultiplyAdd(T.Broadcast(row), slope, start), column = padded.First(position, taps), first = column;
            T depthAtZero = T.Broadcast(depth.AtLeft(row) - PaddedLine<T>.Before * depth.PerColumn);
            bool fits = PermuteWindow<T>.TryAround(line, first, taps, out PermuteWindow<T> window);
            for (int tap = 0; tap < taps; tap++, column += T.Broadcast(1))
            {
                // The padding holds nothing, but may reach the source, where U is zero.
                T u = Lanes.Max(T.MultiplyAdd(column, T.Broadcast(depth.PerColumn), depthAtZero), T.Broadcast(1e-6f));
                T inverse = Lanes.Reciprocal(u), value = fits ? window.Pick(tap) : GatherWindow<T>.At(line, first).Pick(tap);
                sum = T.MultiplyAdd(value * (inverse * inverse), PaddedLine<T>.Hat((column - position) * perGap * inverse), sum);
            }
        }

        (sum + T.Load(total)).Store(total);
    }

    /// <summary>Spare lanes repeat the last ray.</summary>
    private Sheaf Bind(ReadOnlySpan<JosephRay> rays, int element, PixelPlane depth)
    {
        (int rows, int columns) = Shape(rays[0].Flat);
        depth = rays[0].Flat ? depth.Transposed : depth;
        (int firstRow, int endRow, double widest, double deepest) = (rows, 0, 0, depth.Most(0, rows - 1, columns));
        float* starts = stackalloc float[T.Count], slopes = stackalloc float[T.Count], scales = stackalloc float[T.Count];
        for (int lane = 0; lane < T.Count; lane++)
        {
            JosephRay ray = rays[Math.Min(lane, rays.Length - 1)];
            (starts[lane], slopes[lane]) = ((float)(ray.Start + PaddedLine<T>.Before), (float)ray.Slope);
            scales[lane] = (float)(isRayDriven ? ray.StepLength : 1 / ray.Gap);
            widest = Math.Max(widest, ray.Gap);
            if (ray.RowsCrossed(rows, columns, isRayDriven ? 1 : ray.Gap * deepest) is (int first, int last))
                (firstRow, endRow) = (Math.Min(firstRow, first), Math.Max(endRow, last + 1));
        }

        return new(T.Load(starts), T.Load(slopes), T.Load(scales), element, rays.Length, firstRow, endRow, (float)widest, depth);
    }

    /// <summary>
    /// Neighbouring rays in padded columns, with their step lengths or one over their gaps; their place in the sinogram; and the
    /// rows in which any meets a pixel.
    /// </summary>
    private readonly record struct Sheaf(
        T Start, T Slope, T Scale, int Element, int Count, int FirstRow, int EndRow, float WidestGap, PixelPlane Depth);
}
