namespace LearnedGradient.IO;

/// <summary>Keeps the training steps of an adaptive scheme on a scan within a memory budget.</summary>
/// <param name="path">The scan.</param>
/// <param name="budget">The bytes that a step may take.</param>
internal sealed class StepMemory(string path, long budget)
{
    // For each pixel: what solving takes, with the images that autograd holds on to; and what the general model's networks keep
    // for their backward pass on a sparse scan. A dense one takes half the iterations.
    private const long BytesToSolve = 500, BytesToLearn = 7000;

    // A smaller window would be mostly rim.
    private const double MinFraction = 1 / 400.0;

    /// <summary>The most pixels or voxels that an example may have.</summary>
    public long MaxUnknowns => (long)(budget / (BytesToSolve + MinFraction * BytesToLearn));

    /// <exception cref="InvalidInputException">There are too many.</exception>
    public void Require(long unknowns)
    {
        if (unknowns > MaxUnknowns)
        {
            double lacking = unknowns * (BytesToSolve + MinFraction * BytesToLearn) - budget;
            throw new InvalidInputException(
                path,
                $"Training on its slices needs {Wording.Bytes(lacking)} more memory than it may use.",
                "Raise TrainingJob.MaxMemory, or use ScanOptions.Bin.");
        }
    }

    /// <summary>Examples that are too large to learn from whole get a <see cref="GradientWindow"/>.</summary>
    public ExampleSet Bounded(ExampleSet examples) => examples with
    {
        Draw = random =>
        {
            Example example = examples.Draw(random);
            double unknowns = example.Problem.Forward.Domain.Shape.Aggregate((product, length) => product * length);
            double fraction = Math.Max(MinFraction, (budget / unknowns - BytesToSolve) / BytesToLearn);
            return example with { Problem = example.Problem with { Window = GradientWindow.Draw(fraction, random) } };
        },
    };
}
