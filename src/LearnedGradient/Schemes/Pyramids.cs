using LearnedGradient.Kernels;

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
        ? Bilinear(state.is_contiguous() ? state : state.Copy(), (int)grid[0], (int)grid[1])
        : nn.functional.interpolate(state, grid, mode: InterpolationMode.Bilinear, align_corners: false);

    /// <summary>The same interpolation as libtorch's, with the planes shared among the threads.</summary>
    private static unsafe Tensor Bilinear(Tensor state, int rows, int columns)
    {
        const int RowsInTask = 256;
        Tensor result = empty([state.size(0), state.size(1), rows, columns], ScalarType.Float32);
        (int oldRows, int oldColumns, int bands) = ((int)state.size(2), (int)state.size(3), Compute.DivideUp(rows, RowsInTask));
        float* source = state.Address(), target = result.Address();
        Compute.For((int)(state.size(0) * state.size(1)) * bands, task =>
        {
            using var scratch = new Scratch();
            var resized = new BilinearRows((oldRows, oldColumns), (rows, columns), scratch);
            (nint plane, int top) = (task / bands, task % bands * RowsInTask);
            for (int row = top; row < Math.Min(rows, top + RowsInTask); row++)
                resized.Read(source + plane * oldRows * oldColumns, row, target + (plane * rows + row) * columns);
        });
        return result;
    }
}
