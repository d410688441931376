using TorchSharp.Modules;

namespace LearnedGradient;

/// <summary>
/// <see cref="MultiscaleDescent"/> that adapts itself to each scan. The level's conditions, such as the noise's spectrum, set a
/// gain and a bias on every channel of every network; and where the data pin the image down, some iterations are left out.
/// </summary>
public sealed record AdaptiveDescent : Architecture
{
    /// <summary>For each iteration, how much coarser its grid is than the image.</summary>
    public required IReadOnlyList<int> Scales { get; init; }

    /// <summary>The iterations, counted from 0, that only an ill-posed level takes.</summary>
    public required IReadOnlyList<int> Extra { get; init; }

    internal override bool IsScaleFree => true;

    internal override int FormatVersion => 2;

    /// <summary>A scheme of stages, with 7 channels of memory. A stage's extra iterations lie amid its others.</summary>
    public static AdaptiveDescent Of(params (int Scale, int Iterations, int Extra)[] stages)
    {
        (int Scale, bool IsExtra)[] plan =
        [
            .. from stage in stages
               from i in Enumerable.Range(-(stage.Iterations + 1) / 2, stage.Iterations + stage.Extra)
               select (stage.Scale, i >= 0 && i < stage.Extra),
        ];
        return new AdaptiveDescent
        {
            Scales = [.. plan.Select(step => step.Scale)],
            Extra = [.. Enumerable.Range(0, plan.Length).Where(i => plan[i].IsExtra)],
            Iterations = plan.Length,
            Memory = 7,
        };
    }

    /// <inheritdoc/>
    public bool Equals(AdaptiveDescent? other) =>
        base.Equals(other) && Scales.SequenceEqual(other.Scales) && Extra.SequenceEqual(other.Extra);

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    private protected override LearnedScheme Build(Initialization start) =>
        new Scheme(Pyramids.RequireScales(this, Scales), start);

    private sealed class Scheme : LearnedScheme, IPyramidScheme
    {
        private const int Conditions = ProblemLevel.ConditionCount;

        private readonly AdaptiveDescent settings;
        private readonly ConvolutionalNetwork update;

        public Scheme(AdaptiveDescent settings, Initialization start)
            : base(settings)
        {
            this.settings = settings;
            update = AddNetwork(nameof(update), 2 + settings.Memory, 1 + settings.Memory, shared: false, prelu: true, start);

            // Untrained, the scheme is preconditioned gradient descent, whatever the conditions.
            update.Wire(inputs: [1], outputs: [0.5]);
            using Generator generator = start.Random.NextGenerator();
            Add("mixing", randn([1, Conditions, Conditions], generator: generator) / 2);
            Add("offset", randn([1, Conditions], generator: generator) / 2);
            Add("modulation", zeros(settings.Iterations, update.ModulationLength, 2 * Conditions));
        }

        public IReadOnlyList<int> Scales => settings.Scales;

        public bool Condenses => true;

        public int Memory => settings.Memory;

        public bool Skips(ProblemLevel level, int iteration) => level.IsWellPosed && settings.Extra.Contains(iteration);

        /// <summary>The conditions, and as many functions of them.</summary>
        public Tensor Features(ProblemLevel level, Tensor data)
        {
            Tensor conditions = level.Conditions?.Invoke(data.detach()) ?? data.new_zeros(data.size(0), Conditions);
            return cat([conditions, tanh(conditions.mm(get_parameter("mixing")![0]) + get_parameter("offset")!)], 1);
        }

        /// <summary>FiLM conditioning: each row of features gives a network of its own.</summary>
        public Update UpdateAt(int iteration, Tensor features) => (correction, state) =>
        {
            Tensor[] modulations = features.mm(get_parameter("modulation")![iteration].t()).unbind();
            return modulations is [var shared]
                ? update.Step(correction, state, iteration, shared)
                : cat([.. modulations.Select((its, item) =>
                    update.Step(correction.narrow(0, item, 1), state.narrow(0, item, 1), iteration, its))]);
        };

        internal override Tensor Finish(InverseProblem problem, Tensor data, Tensor images) =>
            problem.Levels!(1).MatchLowFrequencies(images, data, takesNoise: problem.Levels(1).IsWellPosed);

        private protected override Tensor Iterate(InverseProblem problem, Tensor data, Observer? observe) =>
            PyramidDescent.Run(this, problem, data, observe);

        private void Add(string name, Tensor values)
        {
            register_parameter(name, new Parameter(values));
            get_parameter(name)!.DetachFromDisposeScope();
        }
    }
}
