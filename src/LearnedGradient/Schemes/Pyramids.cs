using System.Runtime.CompilerServices;

namespace LearnedGradient;

/// <summary>What the schemes that climb from coarse grids to the full one share.</summary>
internal static class Pyramids
{
    public static T RequireScales<T>(T scheme, IReadOnlyList<int> scales)
        where T : Architecture =>
        scales.Count == scheme.Iterations && scales[^1] == 1 && scales.All(scale => scale is >= 1 and <= 64)
            ? scheme
            : throw new ArgumentException("The scheme needs a scale from 1 to 64 for each iteration, and the last must be 1.");

    /// <summary>The typical value of each object, whatever share of the image it fills: <c>Σ x² / Σ |x|</c>.</summary>
    public static Tensor Amplitude(Tensor images)
    {
        Tensor sizes = images.detach().abs().to(ScalarType.Float64);
        return (sizes.square().SumEach() / sizes.SumEach().clamp_min(1e-300)).to(images.dtype).view(-1, 1, 1);
    }

    public static Tensor Resize(Tensor state, long[] grid) => state.IsPlain()
        ? Bilinear(state.contiguous(), (int)grid[0], (int)grid[1])
        : nn.functional.interpolate(state, grid, mode: InterpolationMode.Bilinear, align_corners: false);

    /// <summary>The same interpolation as libtorch's, with the channels shared among the threads.</summary>
    private static unsafe Tensor Bilinear(Tensor state, int rows, int columns)
    {
        Tensor result = empty([state.size(0), state.size(1), rows, columns], ScalarType.Float32);
        (int oldRows, int oldColumns) = ((int)state.size(2), (int)state.size(3));
        (int Before, int After, float Share)[] down = Taps(oldRows, rows), across = Taps(oldColumns, columns);
        float* source = state.Address(), target = result.Address();
        Compute.For((int)(state.size(0) * state.size(1)), plane =>
        {
            float[] line = new float[oldColumns];
            ReadOnlySpan<float> Old(int row) => new(source + ((nint)plane * oldRows + row) * oldColumns, oldColumns);
            for (int row = 0; row < rows; row++)
            {
                Spans.Lerp(Old(down[row].Before), Old(down[row].After), down[row].Share, line);
                float* pixel = target + ((nint)plane * rows + row) * columns;
                Stretch(line, across, pixel);
            }
        });
        return result;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        static void Stretch(float[] line, (int Before, int After, float Share)[] taps, float* pixel)
        {
            foreach ((int before, int after, float share) in taps)
                *pixel++ = line[before] + share * (line[after] - line[before]);
        }

        static (int, int, float)[] Taps(int old, int count) => [.. Enumerable.Range(0, count)
            .Select(index => Math.Max(0, (index + 0.5) * old / count - 0.5))
            .Select(at => ((int)at, Math.Min((int)at + 1, old - 1), (float)(at % 1)))];
    }
}
