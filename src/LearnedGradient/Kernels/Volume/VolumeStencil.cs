using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// A small convolution of volumes <c>[slice][row][column]</c>: three taps along the axis, and then a square within the slice. It
/// reads and writes only the pixels of a field, which is the same in each slice.
/// </summary>
/// <param name="taps">The square, of <see cref="Side"/> rows.</param>
/// <param name="spread">
/// The weight of either neighbouring slice, as <c>[slice][ring]</c>. The first and the last slice stand for those beyond.
/// </param>
/// <param name="rings">The ring of each pixel.</param>
/// <param name="field">For each row, the columns of the field.</param>
/// <param name="columns">The width of a slice.</param>
internal sealed unsafe class VolumeStencil(float[] taps, float[][] spread, ushort[] rings, Extent[] field, int columns)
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
        Compute.For(spread.Length * bands, task =>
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
        ReadOnlySpan<ushort> ring = rings.AsSpan(row * columns + run.First, run.Count);
        float* own = volume + slice * stride + row * columns + run.First, mixed = line + run.First;
        fixed (float* weights = spread[slice])
        {
            for (int i = 0; i < ring.Length; i++)
                mixed[i] = weights[ring[i]];
        }

        (nint below, nint above, nint column) = (slice > 0 ? -stride : 0, slice < spread.Length - 1 ? stride : 0, 0);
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
