namespace LearnedGradient;

/// <summary>
/// Trains a scheme in place. Example n of a run is drawn from its own random numbers, which depend on the seed and n alone,
/// so a run can be repeated exactly.
/// </summary>
public sealed class Trainer : IDisposable
{
    private readonly LearnedScheme scheme;
    private readonly Func<Random, Example> draw;
    private readonly Recipe recipe;
    private readonly long seed;
    private readonly (string Name, Tensor Values, Optimizer Optimizer)[] parameters;

    /// <summary>Prepares a run.</summary>
    /// <param name="scheme">The scheme to train. Examples are moved to its device.</param>
    /// <param name="draw">
    /// Makes an example from the given random numbers. The tensors that it creates are freed after use.
    /// </param>
    /// <param name="recipe">How to train; by default <see cref="Recipe.Fast"/>.</param>
    /// <param name="seed">Selects the examples.</param>
    /// <param name="head">A module that the loss uses and that is trained along with the scheme.</param>
    public Trainer(LearnedScheme scheme, Func<Random, Example> draw, Recipe? recipe = null, long seed = 0, nn.Module? head = null)
    {
        using DisposeScope scope = NewDisposeScope();
        (this.scheme, this.draw, this.recipe, this.seed) = (scheme, draw, recipe ?? Recipe.Fast, seed);
        parameters =
        [
            .. from named in scheme.named_parameters().Concat(head?.named_parameters() ?? [])
               select (named.name, (Tensor)named.parameter, Optimizer.For(this.recipe, named.parameter.detach())),
        ];
    }

    /// <summary>The number of steps taken.</summary>
    public long Steps { get; internal set; }

    /// <summary>The processes that share each batch.</summary>
    internal ICluster Cluster { get; init; } = ICluster.Alone;

    /// <summary>
    /// The optimiser's tensors by name. With the weights and <see cref="Steps"/>, they are the run's whole state.
    /// </summary>
    internal Dictionary<string, Tensor> OptimizerState =>
        parameters.SelectMany(p => p.Optimizer.State, (p, state) => ($"{p.Name}.{state.Key}", state.Value)).ToDictionary();

    /// <summary>
    /// Takes steps until there have been <paramref name="steps"/>, over which the learning rate runs its course.
    /// </summary>
    /// <exception cref="NotFiniteNumberException">Training diverged. The weights are those of the last good step.</exception>
    public void Run(long steps)
    {
        while (Steps < steps)
            Step((double)Steps / steps);
    }

    /// <summary>Takes one step and returns its loss.</summary>
    /// <param name="progress">The fraction of the run that has passed, from 0 to 1. It sets the learning rate.</param>
    /// <exception cref="NotFiniteNumberException">The loss or its gradient is not finite. The weights are unchanged.</exception>
    public double Step(double progress)
    {
        using DisposeScope scope = NewDisposeScope();
        long[] sizes = [.. parameters.Select(parameter => parameter.Values.numel())];
        Tensor sums = zeros(sizes.Sum() + 1, device: parameters[0].Values.device);
        for (int index = Cluster.Rank; index < recipe.BatchSize; index += Cluster.Size)
            AddExample(Steps * recipe.BatchSize + index, sums);
        if (Cluster.Size > 1)
        {
            Tensor onHost = sums.cpu();
            Cluster.Sum(onHost.AsSpan());
            sums.copy_(onHost);
        }

        Tensor[] means = sums.div_(recipe.BatchSize).split([sizes.Sum(), 1]);
        (double norm, double loss) = (means[0].norm().item<float>(), means[1].item<float>());
        if (!double.IsFinite(loss + norm))
        {
            throw new NotFiniteNumberException(
                $"Training diverged at step {Steps + 1}: the loss or its gradient is not finite.", loss);
        }

        using IDisposable updating = no_grad();
        Tensor[] gradients = means[0].mul_(Math.Min(1, recipe.GradientLimit / norm)).split(sizes);
        foreach (((_, Tensor values, Optimizer optimizer), Tensor gradient) in parameters.Zip(gradients))
        {
            // A scheme's networks for slices take no part in a volume, nor the reverse. Their momentum must not move them.
            if (gradient.any().item<bool>())
                values.add_(optimizer.Direction(gradient.view(values.shape), Steps), -recipe.RateAt(Steps, progress));
        }

        Steps++;
        return loss;
    }

    /// <summary>Frees the optimiser's state. The scheme stays usable.</summary>
    public void Dispose()
    {
        foreach ((_, _, Optimizer optimizer) in parameters)
            optimizer.Dispose();
    }

    /// <summary>
    /// Adds one example's gradients and, last, its loss. One at a time, so memory does not grow with the batch.
    /// </summary>
    private void AddExample(long index, Tensor sums)
    {
        using DisposeScope scope = NewDisposeScope();
        Example example = draw(new SeededRandom(seed, RandomStream.Training, index)).To(sums.device);
        Tensor loss = recipe.Loss(example.JudgedPart(scheme.Solve(example.Problem, example.Data)), example).sum();
        foreach ((_, Tensor values, _) in parameters)
            values.grad = null;

        AutogradBridge.Backward(loss);
        sums.add_(cat([.. parameters.Select(p => (p.Values.grad ?? zeros_like(p.Values)).flatten()), loss.detach().view(1)]));
    }
}
