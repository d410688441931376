using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>The backward half of a <see cref="LoneProjector{T}"/>: neighbouring pixels read each view together.</summary>
internal sealed unsafe class PixelWalk<T>
    where T : unmanaged, ISimd<T>
{
    private const int BandRows = 8;

    private readonly bool isRayDriven;
    private readonly int rows, columns, cells, pitch, length;
    private readonly float center;
    private readonly (PixelPlane Across, PixelPlane Depth)[] views;

    // For Joseph's method: each ray's step length and gap, as padded lines; and each view's least gap.
    private readonly float[] steps = [], gaps = [], leastGaps = [];

    public PixelWalk(ScanGeometry geometry, bool isRayDriven)
    {
        (this.isRayDriven, rows, columns) = (isRayDriven, geometry.Image.Rows, geometry.Image.Columns);
        (cells, center) = (geometry.Detector.Count, (float)geometry.Detector.Center + PaddedLine<T>.Before);
        (pitch, length) = (Compute.DivideUp(columns, T.Count) * T.Count, PaddedLine<T>.Length(cells));
        views = [.. geometry.Angles.Select(angle => PixelPlane.Of(geometry, double.SinCosPi(angle / 180)))];
        if (!isRayDriven)
            return;

        (steps, gaps, leastGaps) = (new float[views.Length * length], new float[views.Length * length], new float[views.Length]);
        for (int view = 0; view < views.Length; view++)
        {
            (double sin, double cos) = double.SinCosPi(geometry.Angles[view] / 180);
            int first = view * length + PaddedLine<T>.Before;
            for (int cell = 0; cell < cells; cell++)
            {
                var ray = JosephRay.Trace(geometry, sin, cos, cell);
                (steps[first + cell], gaps[first + cell]) = ((float)ray.StepLength, (float)ray.Gap);
            }

            leastGaps[view] = Spans.Min<float>(gaps.AsSpan(first, cells));
        }
    }

    public void Run(float* sinogram, float* image)
    {
        using var scratch = new Scratch();
        float* lines = scratch.TakeZeroed(views.Length * length);
        Transposition.Copy(sinogram, cells, lines + PaddedLine<T>.Before, length, views.Length, cells);
        if (isRayDriven)
            Spans.Multiply(new ReadOnlySpan<float>(lines, steps.Length), steps, new Span<float>(lines, steps.Length));

        Compute.For(Compute.DivideUp(rows, BandRows), band =>
        {
            using var own = new Scratch();
            (int top, int height) = (band * BandRows, Math.Min(BandRows, rows - band * BandRows));
            float* pixels = own.TakeZeroed(height * pitch);
            fixed (float* allGaps = gaps)
            {
                for (int view = 0; view < views.Length; view++)
                {
                    if (isRayDriven)
                        Add<Rays>(view, top, top + height, pixels, lines + view * length, allGaps + view * length);
                    else
                        Add<Samples>(view, top, top + height, pixels, lines + view * length, null);
                }
            }

            Transposition.Copy(pixels, pitch, image + top * columns, columns, height, columns);
        });
    }

    [MethodImpl(Simd.Hot)]
    private void Add<TWhat>(int view, int top, int end, float* pixel, float* line, float* gap)
        where TWhat : struct
    {
        (PixelPlane across, PixelPlane depth) = views[view];
        var padded = new PaddedLine<T>(cells);
        int taps = typeof(TWhat) == typeof(Rays)
            ? PaddedLine<T>.Taps(1 / (leastGaps[view] * depth.Least(top, end - 1, columns)))
            : 2;
        T middle = T.Broadcast(center), last = T.Broadcast(columns - 1);
        T acrossStep = T.Broadcast(across.PerColumn), depthStep = T.Broadcast(depth.PerColumn);
        for (int row = top; row < end; row++)
        {
            T acrossAtLeft = T.Broadcast(across.AtLeft(row)), depthAtLeft = T.Broadcast(depth.AtLeft(row));
            T column = Lanes.Indices<T>();
            for (float* rowEnd = pixel + pitch; pixel < rowEnd; pixel += T.Count, column += T.Broadcast(T.Count))
            {
                // Columns past the image's end are dropped, but must not reach the source, where U is zero.
                T u = T.MultiplyAdd(Lanes.Min(column, last), depthStep, depthAtLeft), inverse = Lanes.Reciprocal(u);
                T position = T.MultiplyAdd(T.MultiplyAdd(column, acrossStep, acrossAtLeft), inverse, middle);
                if (typeof(TWhat) == typeof(Samples))
                    T.MultiplyAdd(padded.Interpolate(line, position), inverse * inverse, T.Load(pixel)).Store(pixel);
                else
                    (SumOfRays(line, gap, padded.First(position, taps), taps, position, u) + T.Load(pixel)).Store(pixel);
            }
        }
    }

    /// <summary>The transpose of Joseph's method: all the rays that pass within a pixel.</summary>
    [MethodImpl(Simd.Inline)]
    private static T SumOfRays(float* line, float* gap, T first, int taps, T position, T u)
    {
        T sum = T.Broadcast(0), distance = (first - position) * u;
        if (PermuteWindow<T>.TryAround(line, first, taps, out PermuteWindow<T> values))
        {
            _ = PermuteWindow<T>.TryAround(gap, first, taps, out PermuteWindow<T> gaps);
            for (int tap = 0; tap < taps; tap++, distance += u)
                sum = T.MultiplyAdd(values.Pick(tap), PaddedLine<T>.Hat(distance * gaps.Pick(tap)), sum);
            return sum;
        }

        for (int tap = 0; tap < taps; tap++, distance += u)
        {
            T weight = PaddedLine<T>.Hat(distance * GatherWindow<T>.At(gap, first).Pick(tap));
            sum = T.MultiplyAdd(GatherWindow<T>.At(line, first).Pick(tap), weight, sum);
        }

        return sum;
    }

    // What a pixel adds up: the JIT compiles a loop for each.
    private struct Samples;

    private struct Rays;
}
