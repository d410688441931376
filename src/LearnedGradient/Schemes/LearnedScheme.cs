namespace LearnedGradient;

/// <summary>
/// Told of each iteration: the fraction of the work that is done, and a way to get the iterate during the call.
/// </summary>
internal delegate void Observer(double done, Func<Tensor> iterate);

/// <summary>
/// An unrolled network: an iterative solver whose updates are small networks. It knows an <see cref="InverseProblem"/>, not
/// tomography, and the same code serves training and reconstruction on every device. An
/// <see cref="LearnedGradient.Architecture"/> creates one.
/// </summary>
public abstract class LearnedScheme : nn.Module
{
    private protected LearnedScheme(Architecture architecture)
        : base(nameof(LearnedScheme)) => Architecture = architecture;

    /// <summary>The scheme's kind and size.</summary>
    public Architecture Architecture { get; }

    /// <summary>Reconstructs images <c>[batch, row, column]</c>. Autograd differentiates through it.</summary>
    /// <param name="problem">The problem to solve.</param>
    /// <param name="data">A batch of data.</param>
    /// <param name="observe">Called with each iterate in turn, which is valid during the call alone.</param>
    public Tensor Solve(InverseProblem problem, Tensor data, Action<Tensor>? observe = null) =>
        Run(problem, data, observe is null ? null : (_, iterate) => observe(iterate()));

    /// <summary>A final run also does what follows <see cref="Solve"/> in a reconstruction, and is no part of training.</summary>
    internal Tensor Run(InverseProblem problem, Tensor data, Observer? observe, bool isFinal = false) =>
        Tensors.Scoped(() => Iterate(problem, data, observe, isFinal));

    private protected abstract Tensor Iterate(InverseProblem problem, Tensor data, Observer? observe, bool isFinal);

    private protected ConvolutionalNetwork AddNetwork(
        string name, int inputs, int outputs, bool shared, bool prelu, Initialization start)
    {
        int[] channels = [inputs, .. Enumerable.Repeat(Architecture.Width, Architecture.Depth - 1), outputs];
        var network = new ConvolutionalNetwork(
            channels, shared ? 1 : Architecture.Iterations, prelu, start.LastLayerGain, start.Random);
        register_module(name, network);
        return network;
    }

    /// <summary>Ends an iteration: hands its results to the enclosing scope, and frees those of the iteration before.</summary>
    private protected static void Advance(DisposeScope iteration, ref Tensor state, Tensor next)
    {
        state.Dispose();
        state = iteration.MoveToOuter(next);
    }
}
