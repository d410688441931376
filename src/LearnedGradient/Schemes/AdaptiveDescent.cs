using TorchSharp.Modules;

namespace LearnedGradient;

/// <summary>
/// A <see cref="MultiscaleDescent"/> that adapts itself to each scan by FiLM conditioning: the level's conditions, such as the
/// noise's spectrum, scale and shift every channel of every network. Where the data determine the image well, some iterations are
/// left out.
/// </summary>
public sealed record AdaptiveDescent : Architecture
{
    /// <summary>For each iteration, how much coarser its grid is than the image.</summary>
    public required IReadOnlyList<int> Scales { get; init; }

    /// <summary>The iterations, counted from 0, that only an ill-posed level takes.</summary>
    public required IReadOnlyList<int> Extra { get; init; }

    /// <summary>
    /// The slices on each side that the networks see in a volume, up to 4. With any, the scheme learns a change to its weights
    /// for volumes, and solves a large, noisy slice no finer than its data support. With none, slices are tied by smoothing.
    /// </summary>
    public int Neighbours { get; init => field = Require.InRange(value, 0, 4, "number of neighbouring slices"); }

    internal override bool IsScaleFree => true;

    internal override int FormatVersion => Neighbours > 0 ? 3 : 2;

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
        base.Equals(other) && Scales.SequenceEqual(other.Scales) && Extra.SequenceEqual(other.Extra)
        && Neighbours == other.Neighbours;

    /// <inheritdoc/>
    public override int GetHashCode() => base.GetHashCode();

    /// <summary>A copy of a trained scheme that has no neighbours, with untrained weights for volumes added.</summary>
    internal static LearnedScheme WithNeighbours(LearnedScheme trained, int neighbours)
    {
        LearnedScheme extended = ((AdaptiveDescent)trained.Architecture with { Neighbours = neighbours }).Create();
        using DisposeScope scope = NewDisposeScope();
        using IDisposable editing = no_grad();
        foreach ((string name, Parameter values) in trained.named_parameters())
            extended.get_parameter(name)!.copy_(values);
        return extended;
    }

    private protected override LearnedScheme Build(Initialization start) =>
        new Scheme(Pyramids.RequireScales(this, Scales), start);

    private sealed class Scheme : LearnedScheme, IPyramidScheme
    {
        private const int Conditions = ProblemLevel.ConditionCount;

        // The blend's few weights must move by about 1, while the networks' move by a few hundredths.
        private const double BlendGain = 15;

        // In units of the amplitude. It keeps the edge above zero in perfect data.
        private const double MinNoise = 0.003;

        private readonly AdaptiveDescent settings;
        private readonly ConvolutionalNetwork update;
        private readonly ConvolutionalNetwork? volume;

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
            if (settings.Neighbours == 0)
                return;

            int inputs = NeighbourCoupling.Channels(settings.Neighbours) + 2 + settings.Memory;
            volume = AddNetwork(nameof(volume), inputs, 1 + settings.Memory, shared: false, prelu: true, start);
            int features = 2 * Conditions + VolumeConditions.Count;
            Add("volumeModulation", zeros(settings.Iterations, volume.ModulationLength, features));
            volume.BuildOn(update);

            // The change of the noise, the edge, and the shares of the image's and the correction's neighbours.
            int blends = 2 + 2 * settings.Neighbours;
            Add("blend", zeros(settings.Scales.Distinct().Count(), blends, 1 + Conditions + VolumeConditions.Count));
            Add("blendOffset", zeros(settings.Iterations, blends));
        }

        public IReadOnlyList<int> Scales => settings.Scales;

        public bool Condenses => true;

        public bool TakesShortcuts => settings.FormatVersion >= 3;

        public int Memory => settings.Memory;

        public SliceCoupling CoupleSlices(long slices) => volume is null ? new SmoothingCoupling(this)
            : slices == 1 ? new SliceCoupling(this)
            : new NeighbourCoupling(this, settings.Neighbours, OnVolume);

        public bool Skips(ProblemLevel level, int iteration) => level.IsWellPosed && settings.Extra.Contains(iteration);

        public bool TakesNoise(ProblemLevel level) => level.IsWellPosed;

        /// <summary>The conditions, and as many functions of them.</summary>
        public Tensor Features(ProblemLevel level, Tensor data)
        {
            Tensor conditions = level.Conditions?.Invoke(data.detach()) ?? data.new_zeros(data.size(0), Conditions);
            return Mixed(conditions, get_parameter("mixing")!, get_parameter("offset")!);
        }

        /// <summary>FiLM conditioning: each row of features gives a network of its own.</summary>
        public Update UpdateAt(int iteration, Tensor features) => (correction, state, runs) =>
        {
            Tensor[] modulations = features.mm(get_parameter("modulation")![iteration].t()).unbind();
            Tensor head = correction.unsqueeze(1);
            return modulations is [var shared]
                ? update.Step(head, state, iteration, shared, runs)
                : cat([.. modulations.Select((its, item) => update.Step(
                    head.narrow(0, item, 1), state.narrow(0, item, 1), iteration, its, runs?.Part(Extent.Of(item, 1))))]);
        };

        private protected override Tensor Iterate(InverseProblem problem, Tensor data, Observer? observe, bool isFinal) =>
            settings.FormatVersion < 3
                ? PyramidDescent.Run(this, problem, data, observe, isFinal)
                : BinnedDescent.Run(this, problem, data, observe, isFinal);

        /// <summary>The weights for slices are detached, so that learning from a volume leaves them as they are.</summary>
        private VolumeIteration OnVolume(int iteration, Tensor ofSlices, Tensor ofVolume)
        {
            int level = settings.Scales.Distinct().ToList().IndexOf(settings.Scales[iteration]);
            Tensor known = cat([ofSlices.new_ones(1), ofSlices / 3, ofVolume]);
            Tensor blend = BlendGain * (get_parameter("blend")![level].mv(known) + get_parameter("blendOffset")![iteration]);

            // Blending lowers the noise, which is the first condition. The logarithm in that has a factor of a quarter.
            Tensor conditions = ofSlices + nn.functional.pad(blend.narrow(0, 0, 1) / 4, [0, Conditions - 1]);
            Tensor features =
                Mixed(conditions.unsqueeze(0), get_parameter("mixing")!.detach(), get_parameter("offset")!.detach())[0];
            Tensor modulation = get_parameter("modulation")![iteration].detach().mv(features)
                + get_parameter("volumeModulation")![iteration].mv(cat([features, ofVolume]));
            return new VolumeIteration(
                Blend: tanh(blend[2..]).view(2, -1) / (2 * arange(1, settings.Neighbours + 1, blend.dtype, blend.device)),
                Edge: (ProblemLevel.NoiseOfFeature(ofSlices[0]) + MinNoise) * exp(blend[1].clamp(-4, 4) - 1),
                (head, state, runs) => volume!.Step(head, state, iteration, modulation, runs));
        }

        private static Tensor Mixed(Tensor conditions, Tensor mixing, Tensor offset) =>
            cat([conditions, tanh(conditions.mm(mixing[0]) + offset)], 1);

        private void Add(string name, Tensor values)
        {
            register_parameter(name, new Parameter(values));
            get_parameter(name)!.DetachFromDisposeScope();
        }
    }
}
