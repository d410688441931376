using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// What a network that sees neighbouring slices is given beside its state, in one pass over the rows. Each neighbour's image and
/// correction, less the slice's own, make a channel each; and both are blended into the slice's by how alike the two images are
/// there, <c>1 / (1 + mean(difference²) / edge²)</c>. Volumes are <c>[slice][row][column]</c>.
/// </summary>
/// <param name="rows">The height of a slice.</param>
/// <param name="columns">Its width.</param>
/// <param name="shares">How much to take of each neighbour's image, and then of each one's correction.</param>
/// <param name="edge">The difference at which half of that is taken.</param>
/// <param name="gain">The factor on the channels of differences.</param>
internal sealed unsafe class NeighbourInputs(int rows, int columns, float[] shares, float edge, float gain)
{
    /// <summary>Slices are compared in blocks of pixels with this side, in which noise averages out.</summary>
    public const int Block = 3;

    // With the images and corrections of five slices, a band of 1024 columns takes 2 MB.
    private const int RowsInBand = 48;

    private readonly int neighbours = shares.Length / 2;
    private readonly (int Rows, int Columns) blocks = (Compute.DivideUp(rows, Block), Compute.DivideUp(columns, Block));
    private readonly nint pixels = (nint)rows * columns;

    /// <summary>Works on the runs of some slices, and leaves their other pixels as they are.</summary>
    /// <param name="image">The whole volume.</param>
    /// <param name="correction">Its correction.</param>
    /// <param name="slices">The slices.</param>
    /// <param name="others">The neighbours of each of them in turn.</param>
    /// <param name="runs">Their runs.</param>
    /// <param name="head">Gets, for each, the differences of the images, those of the corrections, and the correction.</param>
    /// <param name="state">Has so many <paramref name="channels"/> for each, of which the first gets the image.</param>
    /// <param name="channels">Their number.</param>
    public void Write(
        float* image, float* correction, Extent slices, long[] others, PixelRuns runs, float* head, float* state, int channels)
    {
        int bands = Compute.DivideUp(rows, RowsInBand);
        Compute.For(slices.Count * bands, task =>
        {
            (int index, Extent band) = (task / bands, Extent.Of(task % bands * RowsInBand, RowsInBand).Within(rows));
            if (runs.IsEmptyIn(index, band))
                return;

            using var scratch = new Scratch();
            nint own = (slices.First + index) * pixels;
            float* likeness = scratch.Take(columns), inBlocks = scratch.Take(blocks.Rows * blocks.Columns);
            float* inputs = head + index * (2 * neighbours + 1) * pixels, blended = inputs + 2 * neighbours * pixels;
            float* next = state + index * channels * pixels;
            var whole = new Extent(band.First * columns, band.End * columns);
            new Span<float>(correction + own + whole.First, whole.Count).CopyTo(new(blended + whole.First, whole.Count));
            for (int side = 0; side < neighbours; side++)
            {
                nint other = (nint)others[index * neighbours + side] * pixels;
                var enlarged = new BilinearRows(blocks, (rows, columns), scratch);
                Compare(image + own, image + other, enlarged.RowsFor(band), inBlocks, likeness);
                for (int row = band.First; row < band.End; row++)
                {
                    enlarged.Read(inBlocks, row, likeness);
                    (Extent run, nint at) = (runs[index, row], (nint)row * columns);
                    Blend(image + own + at, other - own, likeness, shares[side], inputs + side * pixels + at, next + at, run);
                    Blend(
                        correction + own + at, other - own, likeness, shares[neighbours + side],
                        inputs + (neighbours + side) * pixels + at, blended + at, run);
                }
            }
        });
    }

    /// <summary>The likeness in some rows of blocks. Those at the far sides may be smaller.</summary>
    [MethodImpl(Simd.Hot)]
    private void Compare(float* own, float* other, Extent blockRows, float* likeness, float* power)
    {
        for (int block = blockRows.First; block < blockRows.End; block++)
        {
            int height = Math.Min(Block, rows - block * Block), whole = columns / Block;
            nint top = (nint)block * Block * columns, column = 0;
            for (; column + Float8.Count <= columns; column += Float8.Count)
                Power<Float8>(own + top + column, other + top + column, height).Store(power + column);
            for (; column < columns; column++)
                Power<Float1>(own + top + column, other + top + column, height).Store(power + column);

            float* line = likeness + block * blocks.Columns, squares = power;
            for (int i = 0; i < whole; i++, squares += Block)
                line[i] = squares[0] + squares[1] + squares[2];
            if (whole < blocks.Columns)
                line[whole] = Spans.Sum(new ReadOnlySpan<float>(squares, columns % Block)) * Block / (columns % Block);

            var sums = new Span<float>(line, blocks.Columns);
            float atEdge = edge * edge * height * Block;
            Spans.Add(sums, atEdge, sums);
            Spans.Divide(atEdge, sums, sums);
        }
    }

    [MethodImpl(Simd.Inline)]
    private T Power<T>(float* own, float* other, int height)
        where T : unmanaged, ISimd<T>
    {
        T sum = default;
        for (; height > 0; height--, own += columns, other += columns)
        {
            T difference = T.Load(other) - T.Load(own);
            sum = T.MultiplyAdd(difference, difference, sum);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private void Blend(float* own, nint toOther, float* likeness, float share, float* channel, float* sum, Extent run)
    {
        nint column = run.First;
        for (; column + Float8.Count <= run.End; column += Float8.Count)
            Blend<Float8>(own + column, toOther, likeness + column, share, channel + column, sum + column);
        for (; column < run.End; column++)
            Blend<Float1>(own + column, toOther, likeness + column, share, channel + column, sum + column);
    }

    [MethodImpl(Simd.Inline)]
    private void Blend<T>(float* own, nint toOther, float* likeness, float share, float* channel, float* sum)
        where T : unmanaged, ISimd<T>
    {
        T difference = T.Load(own + toOther) - T.Load(own);
        (difference * T.Broadcast(gain)).Store(channel);
        T.MultiplyAdd(difference, T.Load(likeness) * T.Broadcast(share), T.Load(sum)).Store(sum);
    }
}
