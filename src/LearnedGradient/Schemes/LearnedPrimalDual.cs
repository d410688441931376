namespace LearnedGradient;

/// <summary>
/// Chambolle and Pock's method with both proximal steps learned (Adler and Öktem, 2018): one network works on the data
/// <c>[batch, row, column]</c> and one on the image. Each iteration has its own weights, and the networks use PReLU.
/// <see cref="Architecture.Memory"/>, at least 2, is the number of primal and of dual channels.
/// </summary>
public sealed record LearnedPrimalDual : Architecture
{
    /// <summary>The factor on g and T(x), which should bring them to about 1: for a linear T, <c>1 / ‖T‖</c>.</summary>
    public double DataScale { get; init => field = Require.Positive(value, "data scale"); } = 1;

    /// <summary>The factor on the way back, which should be about <c>1 / (DataScale ‖∂T‖²)</c>.</summary>
    public double AdjointScale { get; init => field = Require.Positive(value, "adjoint scale"); } = 1;

    private protected override LearnedScheme Build(Initialization start) => new Scheme(this, start);

    private sealed class Scheme : LearnedScheme
    {
        private readonly LearnedPrimalDual settings;
        private readonly ConvolutionalNetwork dual;
        private readonly ConvolutionalNetwork primal;

        public Scheme(LearnedPrimalDual settings, Initialization start)
            : base(settings)
        {
            this.settings = settings;
            int channels = Require.InRange(settings.Memory, 2, 32, "number of primal and dual channels");
            dual = AddNetwork(nameof(dual), 2 + channels, channels, shared: false, prelu: true, start);
            primal = AddNetwork(nameof(primal), 1 + channels, channels, shared: false, prelu: true, start);

            // Untrained, the scheme is the classical method for least squares with σ = 1 and τ = 1/2:
            // h += (T x - g - h) / 2, then x -= [∂T]* h / 2.
            dual.Wire(inputs: [1, -1, -1], outputs: [0.5]);
            primal.Wire(inputs: [1], outputs: [-0.5, -0.5]);
        }

        private protected override Tensor Iterate(InverseProblem problem, Tensor data, Observer? observe, bool isFinal)
        {
            Tensor g = data.unsqueeze(1) * settings.DataScale;
            Tensor x = problem.FirstGuess.Apply(data).unsqueeze(1).repeat(1, settings.Memory, 1, 1);
            Tensor h = zeros_like(g).repeat(1, settings.Memory, 1, 1);
            for (int i = 0; i < settings.Iterations; i++)
            {
                // Channel 0 of x is the image, and channel 1 the point at which T is evaluated and linearised.
                using DisposeScope iteration = NewDisposeScope();
                Linearization forward = problem.Forward.Linearize(x.select(1, 1));
                Advance(iteration, ref h, h + dual.Apply(cat([forward.Value.unsqueeze(1) * settings.DataScale, g, h], 1), i));
                Tensor back = forward.Adjoint(h.select(1, 0)).unsqueeze(1) * settings.AdjointScale;
                Advance(iteration, ref x, x + primal.Apply(cat([back, x], 1), i));
                observe?.Invoke((i + 1.0) / settings.Iterations, () => x.select(1, 0));
            }

            return x.select(1, 0).clone();
        }
    }
}
