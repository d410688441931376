using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The pixels on which a level's networks have something to gain. The others are outside the field, or they are air, in which
/// the data show nothing but noise.
/// </summary>
internal static class ObjectRegion
{
    // One pixel of Gaussian noise in 26 million exceeds this multiple of its sigma.
    private const float MaxNoise = 5.5f;

    // Faint matter shows in the mean of a block with this side. That divides the noise of FBP by the side to the power of 1.5,
    // and by less where detector pixels share noise.
    private const int Block = 8;
    private const float MaxHaze = 0.4f;

    // Edges may fade out over so many pixels and slices before they show.
    private const int Margin = 2, SliceMargin = 2;

    // The noise is read from so many pairs of pixels. The median of |a - b| is this multiple of their sigma.
    private const int Samples = 4096;
    private const float MedianOfDifference = 0.954f;

    /// <param name="images">As FBP gives them: plain, contiguous, and zero outside the field.</param>
    /// <param name="areNeighbours">Whether they are the slices of one volume.</param>
    public static unsafe PixelRuns Of(Tensor images, bool areNeighbours)
    {
        (int slices, int rows, int columns) = ((int)images.size(0), (int)images.size(1), (int)images.size(2));
        float* first = images.Address();
        float[] noise = new float[slices];
        Compute.For(slices, slice => noise[slice] = Noise(new(first + (nint)slice * rows * columns, rows * columns)));

        var runs = new Extent[slices * rows];
        int bands = Compute.DivideUp(rows, Block);
        Compute.For(slices * bands, task =>
        {
            (int slice, Extent band) = (task / bands, Extent.Of(task % bands * Block, Block).Within(rows));
            var pixels = new ReadOnlySpan<float>(first + ((nint)slice * rows + band.First) * columns, band.Count * columns);
            runs.AsSpan(slice * rows + band.First, band.Count).Fill(Occupied(pixels, columns, noise[slice]));
        });
        return new PixelRuns(runs, rows).Widened(Margin, columns, areNeighbours ? SliceMargin : 0);
    }

    private static float Noise(ReadOnlySpan<float> image)
    {
        var sizes = new List<float>();
        for (int pixel = 1, step = image.Length / Samples | 1; pixel < image.Length; pixel += step)
        {
            if (image[pixel] != 0)
                sizes.Add(Math.Abs(image[pixel] - image[pixel - 1]));
        }

        return sizes is [] ? 0 : Statistics.Ranked([.. sizes], sizes.Count / 2) / MedianOfDifference;
    }

    /// <summary>From the first block of a band of rows that is not air to the last.</summary>
    private static Extent Occupied(ReadOnlySpan<float> band, int columns, float noise)
    {
        (int first, int end) = (0, Compute.DivideUp(columns, Block));
        while (first < end && IsAir(band, columns, first * Block, noise))
            first++;
        while (first < end && IsAir(band, columns, (end - 1) * Block, noise))
            end--;
        return first < end ? new(first * Block, Math.Min(columns, end * Block)) : default;
    }

    [MethodImpl(Simd.Hot)]
    private static bool IsAir(ReadOnlySpan<float> band, int columns, int left, float noise)
    {
        Vector256<float> sum = default, largest = default;
        for (int start = Math.Min(left, columns - Block); start < band.Length; start += columns)
        {
            var line = Vector256.Create(band.Slice(start, Block));
            (sum, largest) = (sum + line, Vector256.Max(largest, Vector256.Abs(line)));
        }

        return Vector256.LessThanOrEqualAll(largest, Vector256.Create(MaxNoise * noise))
            && Math.Abs(Vector256.Sum(sum)) <= MaxHaze * noise * Block * Block;
    }
}
