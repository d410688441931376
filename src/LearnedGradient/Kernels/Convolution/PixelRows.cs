using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace LearnedGradient.Kernels;

/// <summary>The pointwise work between convolutions, on a row of pixels whose channels are a multiple of eight.</summary>
internal readonly unsafe struct PixelRows(int columns, int channels)
{
    private const int Step = 8;

    // The pixels that stay in the first cache while all their planes are copied.
    private const int Block = 128;

    private readonly nint length = columns * channels;

    /// <summary>From one row of each plane of <c>[channel][row][column]</c>.</summary>
    public void Interleave(float* planar, int planes, int planeStride, float* row)
    {
        for (int first = 0; first < columns; first += Block)
        {
            Transposition.Block(
                planar + first, planeStride, row + first * channels, channels, planes, Math.Min(Block, columns - first));
        }
    }

    /// <summary>To one row of each plane of <c>[channel][row][column]</c>.</summary>
    public void Deinterleave(float* row, float* planar, int planes, int planeStride) =>
        Transposition.Block(row, channels, planar, planeStride, columns, planes);

    [MethodImpl(Simd.Hot)]
    public void Activate(float* saved, float* slopes, float* row)
    {
        for (nint start = 0, end = length, width = channels; start < end; start += width)
        {
            for (nint c = 0, i = start; c < width; c += Step, i += Step)
                PRelu(Vector256.Load(saved + i), Vector256.Load(slopes + c)).Store(row + i);
        }
    }

    /// <summary>Takes a row of gradients back through PReLU, and adds up the gradients of the biases and slopes.</summary>
    [MethodImpl(Simd.Hot)]
    public void Deactivate(float* row, float* saved, float* slopes, float* biasSums, float* slopeSums)
    {
        for (nint c = 0, end = length, width = channels; c < width; c += Step)
        {
            Vector256<float> slope = Vector256.Load(slopes + c), biasSum = default, slopeSum = default;
            for (nint i = c; i < end; i += width)
            {
                Vector256<float> z = Vector256.Load(saved + i), gradient = Vector256.Load(row + i);
                slopeSum += gradient * Vector256.MinNative(z, Vector256<float>.Zero);
                gradient = Vector256.ConditionalSelect(
                    Vector256.GreaterThan(z, Vector256<float>.Zero), gradient, gradient * slope);
                biasSum += gradient;
                gradient.Store(row + i);
            }

            (Vector256.Load(biasSums + c) + biasSum).Store(biasSums + c);
            (Vector256.Load(slopeSums + c) + slopeSum).Store(slopeSums + c);
        }
    }

    [MethodImpl(Simd.Hot)]
    public void AddUp(float* row, float* sums)
    {
        for (nint c = 0, end = length, width = channels; c < width; c += Step)
        {
            Vector256<float> sum = default;
            for (nint i = c; i < end; i += width)
                sum += Vector256.Load(row + i);
            (Vector256.Load(sums + c) + sum).Store(sums + c);
        }
    }

    // A select, not max and min, so that a NaN stays a NaN and a diverged run is noticed.
    [MethodImpl(Simd.Inline)]
    private static Vector256<float> PRelu(Vector256<float> z, Vector256<float> slope) =>
        Vector256.ConditionalSelect(Vector256.GreaterThan(z, Vector256<float>.Zero), z, z * slope);
}
