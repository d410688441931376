using System.Runtime.CompilerServices;

namespace LearnedGradient.Kernels;

/// <summary>
/// The oversampled Fourier transform of an image about its pixel <c>[Rows / 2, Columns / 2]</c>, ready for gridding; and the
/// transpose of that. Columns are transformed first, into tiles. Rows follow a strip of vertical frequencies at a time, so
/// the plane itself never leaves the cache. A real image needs only the half where those frequencies are positive.
/// </summary>
/// <remarks>
/// The tiles are <c>[strip][block of columns][frequency in strip][re, im][column in block]</c>. A strip is
/// <c>[horizontal frequency][re, im][vertical frequency]</c>, and holds twice the sum of
/// <c>f exp(2πi (horizontal column / Width - vertical row / Height))</c>.
/// </remarks>
internal sealed unsafe class ImageSpectrum
{
    /// <summary>The vertical frequencies in a strip. The first of strip s is <c>s * StripStep - 1</c>.</summary>
    public const int StripLanes = Transposition.Side;

    /// <summary>Strips overlap, so that all the taps of a sample lie in one, and no two threads add to the same memory.</summary>
    public const int StripStep = StripLanes - Overlap;

    /// <summary>The floats from one horizontal frequency to the next.</summary>
    public const int Pitch = 2 * StripLanes;

    private const int Overlap = KaiserBessel.GriddingTaps - 1, Block = RealLines.Count, TileFloats = StripLanes * 2 * Block;

    private static readonly int[] TileRows = Transposition.Rows(2 * Block);

    private readonly int rows, columns, blocks;
    private readonly Fft down, across;
    private readonly float[] rowGains, columnGains;
    private readonly int[] columnOffsets;

    /// <summary>Plans for vertical frequencies up to <paramref name="highest"/>, in cycles per pixel. They may alias.</summary>
    public ImageSpectrum(ImageGrid grid, double highest)
    {
        (rows, columns, blocks) = (grid.Rows, grid.Columns, RealLines.Blocks(grid.Columns));
        down = new Fft(Fft.GoodLength(KaiserBessel.Oversampling * rows), RealLines.Pairs);
        across = new Fft(Fft.GoodLength(Math.Max(KaiserBessel.Oversampling * columns, blocks * Block)), StripLanes);
        Strips = (int)(highest * Height + 1) / StripStep + 1;
        (rowGains, columnGains) = (Gains(rows, Height, rows), Gains(columns, Width, blocks * Block));
        columnOffsets = [.. Enumerable.Range(-columns / 2, blocks * Block).Select(across.Offset)];

        static float[] Gains(int count, int period, int length) => [.. Enumerable.Range(0, length).Select(index =>
            index < count ? (float)(1 / KaiserBessel.Apodization((double)(index - count / 2) / period)) : 0)];
    }

    public int Height => down.Length;

    public int Width => across.Length;

    public int Strips { get; }

    public int TilesFloats => checked(Strips * blocks * TileFloats);

    /// <summary>The size of a strip, whose first horizontal frequencies repeat at its end.</summary>
    public int StripFloats => (Width + Overlap) * Pitch;

    public void ToTiles<T>(float* image, float* tiles)
        where T : unmanaged, ISimd<T> => Compute.For(blocks, block => ToTiles<T>(image, tiles, block));

    public void FromTiles<T>(float* tiles, float* image)
        where T : unmanaged, ISimd<T> => Compute.For(blocks, block => FromTiles<T>(tiles, image, block));

    public void ToStrip<T>(float* tiles, int index, float* strip)
        where T : unmanaged, ISimd<T>
    {
        for (int column = blocks * Block; column < Width; column++)
            new Span<float>(strip + across.Offset(column - columns / 2), Pitch).Clear();
        for (int block = 0; block < blocks; block++)
        {
            float* tile = Tile(tiles, index, block);
            Transposition.Tile(tile, TileRows, strip, columnOffsets.AsSpan(block * Block));
            Transposition.Tile(tile + Block, TileRows, strip + StripLanes, columnOffsets.AsSpan(block * Block));
        }

        across.Backward<T>(strip);
        new Span<float>(strip, Overlap * Pitch).CopyTo(new Span<float>(strip + across.Floats, Overlap * Pitch));
    }

    public void FromStrip<T>(float* strip, int index, float* tiles)
        where T : unmanaged, ISimd<T>
    {
        for (int i = 0; i < Overlap * Pitch; i++)
            strip[i] += strip[across.Floats + i];
        across.Forward<T>(strip);
        for (int block = 0; block < blocks; block++)
        {
            float* tile = Tile(tiles, index, block);
            Transposition.Tile(strip, columnOffsets.AsSpan(block * Block), tile, TileRows);
            Transposition.Tile(strip + StripLanes, columnOffsets.AsSpan(block * Block), tile + Block, TileRows);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void ToTiles<T>(float* image, float* tiles, int block)
        where T : unmanaged, ISimd<T>
    {
        using var scratch = new Scratch();
        float* lines = scratch.TakeZeroed(down.Floats);
        for (int row = 0; row < rows; row++)
            Deapodize<T>(image + row * columns + block * Block, lines + down.Wrap(row - rows / 2) * Block, row, block);
        down.Forward<T>(lines);
        for (int strip = 0; strip < Strips; strip++)
        {
            float* at = Tile(tiles, strip, block);
            int first = strip * StripStep - 1;
            for (int frequency = first; frequency < first + StripLanes; frequency++, at += 2 * Block)
            {
                float* positive = lines + down.Offset(frequency), negative = lines + down.Offset(-frequency);
                for (int lane = 0; lane < RealLines.Pairs; lane += T.Count)
                {
                    RealLines.Split(positive + lane, negative + lane, out Complex<T> a, out Complex<T> b);
                    a.Store(at + lane, Block);
                    b.Store(at + lane + RealLines.Pairs, Block);
                }
            }
        }
    }

    [MethodImpl(Simd.Hot)]
    private void FromTiles<T>(float* tiles, float* image, int block)
        where T : unmanaged, ISimd<T>
    {
        using var scratch = new Scratch();
        float* lines = scratch.TakeZeroed(down.Floats);
        for (int strip = 0; strip < Strips; strip++)
        {
            float* at = Tile(tiles, strip, block);
            int first = strip * StripStep - 1;
            for (int frequency = first; frequency < first + StripLanes; frequency++, at += 2 * Block)
            {
                float* positive = lines + down.Offset(frequency), negative = lines + down.Offset(-frequency);
                for (int lane = 0; lane < RealLines.Pairs; lane += T.Count)
                {
                    Complex<T> a = Complex<T>.Load(at + lane, Block), b = Complex<T>.Load(at + lane + RealLines.Pairs, Block);
                    RealLines.Merge(positive + lane, negative + lane, a, b);
                }
            }
        }

        down.Backward<T>(lines);
        for (int row = 0; row < rows; row++)
            Deapodize<T>(lines + down.Wrap(row - rows / 2) * Block, image + row * columns + block * Block, row, block);
    }

    /// <summary>Copies a block's part of a row, divided by what gridding multiplies it with.</summary>
    [MethodImpl(Simd.Inline)]
    private void Deapodize<T>(float* source, float* target, int row, int block)
        where T : unmanaged, ISimd<T>
    {
        fixed (float* gains = &columnGains[block * Block])
        {
            (int column, int count, float gain) = (0, Math.Min(Block, columns - block * Block), rowGains[row]);
            for (; column + T.Count <= count; column += T.Count)
                (T.Load(source + column) * T.Load(gains + column) * T.Broadcast(gain)).Store(target + column);
            for (; column < count; column++)
                target[column] = source[column] * gains[column] * gain;
        }
    }

    private float* Tile(float* tiles, int strip, int block) => tiles + ((nint)strip * blocks + block) * TileFloats;
}
