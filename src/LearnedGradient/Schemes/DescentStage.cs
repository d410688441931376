using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The iterations on one level of <see cref="PyramidDescent"/>: where their corrections come from, and on which pixels the
/// networks work. The last level can take three shortcuts. It leaves out air, and the slices that no longer bear on the delivered
/// ones; and with a <see cref="RoundTrip"/>, a filter H stands for the operators in most iterations.
/// </summary>
internal sealed class DescentStage
{
    // On smaller grids, preparing the shortcuts takes about as long as they save.
    private const int MinPixelsOfSlice = 1 << 18, MinPixelsInVolume = 1 << 14;

    private readonly ProblemLevel level;
    private readonly Tensor g;
    private readonly int iterations;
    private readonly PixelRuns? region;
    private readonly RoundTrip? roundTrip;
    private readonly double noise;

    // The slices that are delivered, where no later ray ties them to the others; and the slices that the state has.
    private readonly Extent? delivered;
    private readonly Extent solved;

    // The image y for which y - H x is the correction of x. It is like FBP, and stands for the slices that are not solved.
    private readonly Tensor? target;
    private readonly Tensor? firstCorrection;

    /// <summary>A stage that takes no shortcut. The data g are in the networks' unit.</summary>
    public DescentStage(ProblemLevel level, Tensor g, int iterations, Tensor state) =>
        (this.level, this.g, this.iterations, solved) = (level, g, iterations, new(0, (int)state.size(0)));

    /// <summary>A last stage, which takes them and may free g. It lasts as long as the caller's scope.</summary>
    /// <param name="level">The level.</param>
    /// <param name="g">Its data.</param>
    /// <param name="sample">The rows of those that show the noise.</param>
    /// <param name="iterations">How many it has.</param>
    /// <param name="state">That of the level before.</param>
    /// <param name="wanted">The slices that are delivered.</param>
    public DescentStage(ProblemLevel level, Tensor g, Tensor sample, int iterations, Tensor state, Extent wanted)
        : this(level, g, iterations, state)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor images = Tensors.Scoped(() => level.WithinSupport(Pyramids.Resize(state.narrow(1, 0, 1), level.Grid).squeeze(1)));
        firstCorrection = scope.MoveToOuter(level.Correction(images, g));
        Tensor sigmas = level.Noise?.Apply(sample) ?? zeros(1);
        noise = (level.Volume is null ? sigmas.min() : sigmas.mean()).ToSingle();
        bool projectsOnce = !Enumerable.Range(1, iterations - 1).Any(index => RoundTrip.NeedsOperators(index, noise));

        // Measuring the filter takes a slice's round trip, so a lone slice gains only if it saves more than one.
        roundTrip = projectsOnce || level.Volume is not null ? level.RoundTrip?.Value : null;
        target = roundTrip is null ? null : scope.MoveToOuter(roundTrip.Filter.Add(firstCorrection, 1, images));
        if ((roundTrip is not null && projectsOnce) || level.Forward.Domain.Shape.Count == 2)
            delivered = wanted;
        if (roundTrip is not null && projectsOnce)
        {
            g.Dispose();
            solved = wanted.Widened(iterations).Within(solved.Count);
        }

        // The images of the coarser levels are no estimates: the networks give them offsets, which they take out later.
        region = ObjectRegion.Of((target ?? images.Plus(firstCorrection)).Part(solved), level.Volume is not null);
    }

    private RoundTripFilter? Filter => roundTrip?.Filter.Part(solved);

    /// <summary>Whether a level is large enough for shortcuts, and its state in plain memory.</summary>
    public static bool Suits(ProblemLevel level, Tensor state) =>
        state.IsPlain() && level.Grid[0] * level.Grid[1] >= (level.Volume is null ? MinPixelsOfSlice : MinPixelsInVolume);

    /// <summary>From the state of the level before to this one's.</summary>
    public Tensor Enter(Tensor state) => Tensors.Scoped(() => Pyramids.Resize(state.Part(solved), level.Grid));

    /// <summary>The state after one of the level's iterations, counted from 0.</summary>
    public unsafe Tensor Advance(Tensor state, Update update, int index)
    {
        // The last iteration needs the delivered slices alone, and each before it one more on either side. Those at the rim
        // then lag by a step where they are seen from two slices away.
        int left = iterations - 1 - index;
        Extent needed = delivered?.From(solved).Widened(left == 0 ? 0 : left + 1) ?? new(0, solved.Count);
        Tensor next = update(Correction(state.select(1, 0), index), state, region?.Only(needed));
        if (index == 0)
        {
            firstCorrection?.Dispose();
            region?.ClearOthers(next.Address(), (nint)next.stride(0), (int)next.size(3));
        }

        return next;
    }

    /// <summary>All the images, with <see cref="ProblemLevel.MatchLowFrequencies"/> done if the filter can do that.</summary>
    public (Tensor Images, bool AreMatched) Leave(Tensor state)
    {
        Tensor images = Tensors.Scoped(() => Filter?.Field.Masked(state.select(1, 0)) ?? level.WithinSupport(state.select(1, 0)));
        state.Dispose();
        if (roundTrip is null || target is null)
            return (images, false);

        using Tensor correction = Filter!.Add(target.Part(solved), -1, images);
        target.Part(solved).CopyFrom(Filter.Field.Masked(GaussianBlur.Blur(correction, roundTrip.LowPassSigma)).Plus(images));
        return (target, true);
    }

    private Tensor Correction(Tensor images, int index)
    {
        if (index == 0 && firstCorrection is not null)
            return firstCorrection.Part(solved);
        if (roundTrip is null || target is null)
            return level.Correction(images, g);
        if (!RoundTrip.NeedsOperators(index, noise))
            return Filter!.Add(target.Part(solved), -1, images);

        Tensor exact = level.Correction(images, g);
        using Tensor renewed = Filter!.Add(exact, 1, images);
        target.CopyFrom(renewed);
        return exact;
    }
}
