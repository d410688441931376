namespace LearnedGradient;

/// <summary>What the schemes that climb from coarse grids to the full one share.</summary>
internal static class Pyramids
{
    public static Func<int, ProblemLevel> LevelsOf(InverseProblem problem) =>
        problem.Levels ?? throw new ArgumentException("This scheme needs a problem that offers levels.");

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

    public static Tensor Resize(Tensor state, long[] grid) =>
        nn.functional.interpolate(state, grid, mode: InterpolationMode.Bilinear, align_corners: false);
}
