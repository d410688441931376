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
            int state = 1 + settings.Memory;
            update = AddNetwork(nameof(update), 2 + ProblemLevel.TraitCount + state, state, shared: false, prelu: true, start);

            // Untrained, the scheme is preconditioned gradient descent.
            update.Wire(inputs: [1], outputs: [0.5]);
        }

        public IReadOnlyList<int> Scales => settings.Scales;

        public bool Condenses => false;

        public int Memory => settings.Memory;

        public bool Skips(ProblemLevel level, int iteration) => false;

        public Func<int, Update> UpdatesFor(ProblemLevel level, Tensor sample)
        {
            Tensor traits = Traits(level, sample).narrow(2, 0, 1).narrow(3, 0, 1).mean([0], keepdim: true);
            return iteration => (correction, state) => state + update.Apply(
                cat([correction.unsqueeze(1), traits.expand(state.size(0), -1, state.size(2), state.size(3)), state], 1),
                iteration);
        }

        internal override Tensor Finish(InverseProblem problem, Tensor data, Tensor images) =>
            problem.Levels!(1).WithoutBias(images, data);

        private protected override Tensor Iterate(InverseProblem problem, Tensor data, Action<Tensor> observe)
        {
            Func<int, ProblemLevel> levels = Pyramids.LevelsOf(problem);
            ProblemLevel level = levels(settings.Scales[0]);
            Tensor guess = level.Inverse.Apply(level.Restrict.Apply(data));
            Tensor unit = Pyramids.Amplitude(guess), divisor = unit.clamp_min(1e-30);

            // Channel 0 of the state is the image, and the rest is memory.
            Tensor state = nn.functional.pad((guess / divisor).unsqueeze(1), [0, 0, 0, 0, 0, settings.Memory]);
            (Tensor g, Tensor traits) = (data, data);
            for (int i = 0; i < settings.Iterations; i++)
            {
                if (i == 0 || settings.Scales[i] != settings.Scales[i - 1])
                {
                    level = levels(settings.Scales[i]);
                    g = level.Restrict.Apply(data) / divisor;
                    traits = Traits(level, g);
                    state = Pyramids.Resize(state, level.Grid);
                }

                using DisposeScope iteration = NewDisposeScope();
                Tensor correction = level.Inverse.Apply(g - level.Forward.Apply(state.select(1, 0)));
                Advance(iteration, ref state, state + update.Apply(cat([correction.unsqueeze(1), traits, state], 1), i));
                observe(state.select(1, 0) * unit);
            }

            return (level.Support?.Apply(state.select(1, 0)) ?? state.select(1, 0)) * unit;
        }

        /// <summary>The noise and the level's traits, as constant channels.</summary>
        private static Tensor Traits(ProblemLevel level, Tensor g)
        {
            Tensor noise = ProblemLevel.NoiseTrait(level.Noise?.Apply(g.detach()) ?? g.new_zeros(g.size(0))).view(-1, 1);
            Tensor constants = Tensors.From(level.Traits, 1, level.Traits.Length).to(g.device).expand(g.size(0), -1);
            return cat([noise, constants], 1).view(g.size(0), -1, 1, 1).expand([-1, -1, .. level.Grid]);
        }
    }
}
