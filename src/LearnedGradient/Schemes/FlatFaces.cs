namespace LearnedGradient;

/// <summary>
/// A cone's rays hardly see a flat face across the axis, and networks that work in slices cannot sharpen it. So the first guess
/// is regularised by TV along the axis, which costs little on the coarsest grid.
/// </summary>
internal static class FlatFaces
{
    // The plain iterations, and TV's weight in them as a fraction of the amplitude. Both were tuned on simulated volumes.
    private const int Iterations = 40;
    private const double Weight = 0.05;

    /// <summary>Improves the guess in place. It and the level's data g are in units of the amplitude.</summary>
    public static Tensor Sharpen(ProblemLevel level, Tensor guess, Tensor g)
    {
        Tensor flux = zeros_like(guess);
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            using DisposeScope scope = NewDisposeScope();
            SliceSmoothing.Flatten(guess.add_(level.Correction(guess, g)), flux, Weight);
        }

        return guess;
    }
}
