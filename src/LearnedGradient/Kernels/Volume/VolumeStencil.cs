using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>The filter (a, 1 - 2a, a) along a volume's axis. The first and the last slice stand for those beyond.</summary>
/// <param name="Spread">a, as <c>[slice][ring]</c>.</param>
/// <param name="Rings">The ring of each pixel.</param>
internal sealed record AxialTaps(float[][] Spread, ushort[] Rings);

/// <summary>
/// A small convolution of volumes <c>[slice][row][column]</c>: three taps along the axis, and then a square within the slice. It
/// reads and writes only the pixels of a field, which is the same in each slice.
/// </summary>
/// <param name="taps">The square, of <see cref="Side"/> rows.</param>
/// <param name="axial">The taps along the axis; null for none.</param>
/// <param name="field">For each row, the columns of the field.</param>
/// <param name="slices">The number of slices.</param>
/// <param name="columns">Their width.</param>
internal sealed unsafe class VolumeStencil(float[] taps, AxialTaps? axial, Extent[] field, int slices, int columns)
{
    public const int Reach = 3, Side = 2 * Reach + 1;

    private const int RowsInBand = 64;

    // Four vectors are summed at once, to hide the latency of a multiply-add.
    private const int Group = 4 * 16;

    private readonly int rows = field.Length, pitch = columns + 2 * Reach + Group;

    /// <summary><c>target = basis + sign · convolution</c>. The volume's slices are so many floats apart.</summary>
    public void Add(float* volume, nint stride, float sign, float* basis, float* target)
    {
        int bands = Compute.DivideUp(rows, RowsInBand);
        Compute.For(slices * bands, task =>
        {
            using var scratch = new Scratch();
            (int slice, Extent band) = (task / bands, Extent.Of(task % bands * RowsInBand, RowsInBand).Within(rows));
            float* lines = scratch.TakeZeroed((RowsInBand + 2 * Reach) * pitch), sums = scratch.Take(pitch);
            foreach (int row in band.Widened(Reach).Within(rows).Indices)
                MixSlices(volume, stride, slice, row, lines + (row - band.First + Reach) * pitch + Reach);

            for (int row = band.First; row < band.End; row++)
            {
                (Extent run, nint start) = (field[row], ((nint)slice * rows + row) * columns);
                float* window = lines + (row - band.First) * pitch + run.First;
                if (Simd.Width == Float16.Count)
                    Convolve<Float16>(window, sums, run.Count);
                else
                    Convolve<Float8>(window, sums, run.Count);

                var line = new Span<float>(target + start, columns);
                new Span<float>(basis + start, columns).CopyTo(line);
                Spans.MultiplyAdd(new Span<float>(sums, run.Count), sign, line[run.First..run.End], line[run.First..run.End]);
            }
        });
    }

    [MethodImpl(Simd.Hot)]
    private void MixSlices(float* volume, nint stride, int slice, int row, float* line)
    {
        Extent run = field[row];
        float* own = volume + slice * stride + row * columns + run.First, mixed = line + run.First;
        if (axial is null)
        {
            new Span<float>(own, run.Count).CopyTo(new(mixed, run.Count));
            return;
        }

        ReadOnlySpan<ushort> ring = axial.Rings.AsSpan(row * columns + run.First, run.Count);
        fixed (float* weights = axial.Spread[slice])
        {
            for (int i = 0; i < ring.Length; i++)
                mixed[i] = weights[ring[i]];
        }

        (nint below, nint above, nint column) = (slice > 0 ? -stride : 0, slice < slices - 1 ? stride : 0, 0);
        for (; column + Float8.Count <= run.Count; column += Float8.Count)
            Mix<Float8>(own + column, below, above, mixed + column);
        for (; column < run.Count; column++)
            Mix<Float1>(own + column, below, above, mixed + column);
    }

    /// <summary>The weight is replaced by the result.</summary>
    [MethodImpl(Simd.Inline)]
    private static void Mix<T>(float* own, nint below, nint above, float* weight)
        where T : unmanaged, ISimd<T>
    {
        T middle = T.Load(own);
        T.MultiplyAdd(T.Load(own + below) - middle + (T.Load(own + above) - middle), T.Load(weight), middle).Store(weight);
    }

    [MethodImpl(Simd.Hot)]
    private void Convolve<T>(float* window, float* sums, int count)
        where T : unmanaged, ISimd<T>
    {
        for (float* end = sums + count; sums < end; sums += 4 * T.Count, window += 4 * T.Count)
        {
            T a = default, b = default, c = default, d = default;
            for (int row = 0; row < Side; row++)
            {
                float* at = window + row * pitch;
                for (int column = 0; column < Side; column++, at++)
                {
                    T tap = T.Broadcast(taps[row * Side + column]);
                    (a, b) = (T.MultiplyAdd(T.Load(at), tap, a), T.MultiplyAdd(T.Load(at + T.Count), tap, b));
                    (c, d) = (T.MultiplyAdd(T.Load(at + 2 * T.Count), tap, c), T.MultiplyAdd(T.Load(at + 3 * T.Count), tap, d));
                }
            }

            a.Store(sums);
            b.Store(sums + T.Count);
            c.Store(sums + 2 * T.Count);
            d.Store(sums + 3 * T.Count);
        }
    }
}
