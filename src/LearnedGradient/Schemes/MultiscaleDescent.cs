namespace LearnedGradient;

/// <summary>
/// Learned gradient descent from coarse grids to the full one, for any problem that offers <see cref="InverseProblem.Levels"/>.
/// The gradient is preconditioned, so a step of 1 is about right whatever the problem; each iteration has its own weights; and
/// the networks see the image in units of its own amplitude, so scaling the data scales the result. Coarse iterations cost
/// little and reach far.
/// </summary>
public sealed record MultiscaleDescent : Architecture
{
    /// <summary>For each iteration, how much coarser its grid is than the image: from 1 to 64, and 1 at the end.</summary>
    public required IReadOnlyList<int> Scales { get; init; }

    internal override bool IsScaleFree => true;

    /// <summary>A scheme of stages, such as <c>Of((4, 6), (2, 6), (1, 4))</c>, with 7 channels of memory.</summary>
    public static MultiscaleDescent Of(params (int Scale, int Iterations)[] stages)
    {
        int[] scales = [.. stages.SelectMany(stage => Enumerable.Repeat(stage.Scale, stage.Iterations))];
        return new MultiscaleDescent { Scales = scales, Iterations = scales.Length, Memory = 7 };
    }

    /// <inheritdoc/>
    public bool Equals(MultiscaleDescent? other) => base.Equals(other) && Scales.SequenceEqual(other.Scales);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    private protected override LearnedScheme Build(Initialization start) =>
        new Scheme(Pyramids.RequireScales(this, Scales), start);

    private sealed class Scheme : LearnedScheme, IPyramidScheme
    {
        private readonly MultiscaleDescent settings;
        private readonly ConvolutionalNetwork update;

        public Scheme(MultiscaleDescent settings, Initialization start)
            : base(settings)
        {
            this.settings = settings;
            (int state, int features) = (1 + settings.Memory, 1 + ProblemLevel.IllPosednessCount);
            update = AddNetwork(nameof(update), 1 + features + state, state, shared: false, prelu: true, start);

            // Untrained, the scheme is preconditioned gradient descent.
            update.Wire(inputs: [1], outputs: [0.5]);
        }

        public IReadOnlyList<int> Scales => settings.Scales;

        public bool Condenses => false;

        public int Memory => settings.Memory;

        public bool Skips(ProblemLevel level, int iteration) => false;

        /// <summary>The noise, and how ill-posed the level is.</summary>
        public Tensor Features(ProblemLevel level, Tensor data)
        {
            Tensor noise = ProblemLevel.NoiseFeature(level.Noise?.Apply(data.detach()) ?? data.new_zeros(data.size(0)));
            Tensor constants = Tensors.From(level.IllPosedness, 1, level.IllPosedness.Length).to(data.device);
            return cat([noise.view(-1, 1), constants.expand(data.size(0), -1)], 1);
        }

        /// <summary>The features enter as constant channels.</summary>
        public Update UpdateAt(int iteration, Tensor features) => (correction, state, _) =>
        {
            Tensor channels = features.view(features.size(0), -1, 1, 1).expand(state.size(0), -1, state.size(2), state.size(3));
            return state + update.Apply(cat([correction.unsqueeze(1), channels, state], 1), iteration);
        };

        private protected override Tensor Iterate(InverseProblem problem, Tensor data, Observer? observe, bool isFinal) =>
            PyramidDescent.Run(this, problem, data, observe, isFinal);
    }
}
