namespace LearnedGradient;

/// <summary>How to train. Start from <see cref="Fast"/> or <see cref="Paper"/>, and change it with <c>with</c>.</summary>
public sealed record Recipe
{
    private const int WarmUpSteps = 50;
    private const int PaperDecaySteps = 500;

    private Recipe(string name, int batchSize, double learningRate, Loss loss) =>
        (Name, BatchSize, LearningRate, Loss) = (name, batchSize, learningRate, loss);

    /// <summary>
    /// Single images, the log of the squared error, gradients clipped to a norm of 1, and the SOAP optimiser at a rate that
    /// warms up for 50 steps and then falls in a straight line to zero.
    /// </summary>
    public static Recipe Fast { get; } = new("fast", 1, 3e-3, Losses.LogSquaredError);

    /// <summary>Batches of 20, the squared error, and TensorFlow 1's RMSProp at <c>1e-3 / (1 + floor(step / 500))</c>.</summary>
    public static Recipe Paper { get; } = new("paper", 20, 1e-3, Losses.SquaredError);

    /// <summary>Examples in each step.</summary>
    public int BatchSize { get; init => field = Require.InRange(value, 1, 65536, "batch size"); }

    /// <summary>The highest rate of the schedule.</summary>
    public double LearningRate { get; init => field = Require.Positive(value, "learning rate"); }

    /// <summary>What to minimise, averaged over the batch.</summary>
    public Loss Loss { get; init; }

    internal string Name { get; }

    internal bool IsFast => Name == "fast";

    internal double LastLayerGain => IsFast ? 0.1 : 1;

    internal double GradientLimit => IsFast ? 1 : double.PositiveInfinity;

    internal double RateAt(long step, double progress) => IsFast
        ? LearningRate * Math.Min(1, (step + 1.0) / WarmUpSteps) * Math.Clamp(1 - progress, 0, 1)
        : LearningRate / (1 + step / PaperDecaySteps);
}
