namespace LearnedGradient;

/// <summary>
/// Turns one parameter's gradients into steps. All that it remembers is in <see cref="State"/>, for checkpoints.
/// </summary>
internal abstract class Optimizer : IDisposable
{
    public Dictionary<string, Tensor> State { get; } = [];

    public static Optimizer For(Recipe recipe, Tensor parameter) => recipe.IsFast ? new Soap(parameter) : new RmsProp(parameter);

    /// <summary>The direction that is subtracted from the parameter, times the learning rate. Steps count from 0.</summary>
    public abstract Tensor Direction(Tensor gradient, long step);

    public void Dispose()
    {
        foreach (Tensor value in State.Values)
            value.Dispose();
    }

    protected Tensor Keep(string name, Tensor initial) => State[name] = initial.DetachFromDisposeScope();
}

/// <summary>
/// RMSProp as TensorFlow 1 defines it: decay 0.9, epsilon inside the root, and an accumulator that starts at one.
/// TorchSharp's differs in all three.
/// </summary>
internal sealed class RmsProp : Optimizer
{
    private const double Decay = 0.9;
    private const double Epsilon = 1e-10;

    private readonly Tensor meanSquare;

    public RmsProp(Tensor parameter) => meanSquare = Keep(nameof(meanSquare), ones_like(parameter));

    public override Tensor Direction(Tensor gradient, long step) =>
        gradient / sqrt(meanSquare.mul_(Decay).addcmul_(gradient, gradient, 1 - Decay) + Epsilon);
}
