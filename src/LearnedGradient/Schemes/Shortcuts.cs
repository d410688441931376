using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The work that one reconstruction by <see cref="PyramidDescent"/> can leave out. On the last level that is air, and the slices
/// that no longer bear on the delivered ones; and with a <see cref="RoundTrip"/>, most projections.
/// </summary>
/// <remarks>
/// To project a slab of a cone takes all the slices that its rays cross, which can be many times its own. Where they do not fit
/// the memory, the fine levels project nothing. They start from FDK, plus what FDK misses of the last projected level's image.
/// </remarks>
/// <param name="problem">The problem.</param>
/// <param name="slices">How many it has.</param>
internal sealed class Shortcuts(InverseProblem problem, int slices) : IDisposable
{
    // On grids with a shorter side, preparing the shortcuts takes about as long as they save.
    private const int MinSideOfSlice = 512, MinSideInVolume = 128;

    // The sigma, in coarse pixels, that rids what FDK misses of the coarse projector's own errors. It gained 0.1 to 0.5 dB.
    private const double MissedBlur = 1;

    // How far a border shows, in pixels: the reach of two networks.
    private const int Border = 6;

    // The slices on either side that an iteration sees, at a volume's ends too.
    private const int Reach = 2;

    private readonly Extent delivered = problem.Delivered ?? new(0, slices);

    // The slices that the state has.
    private Extent held = new(0, slices);

    // For all the slices, on the last level that projected: images like FBP's, which stand for the slices that are not solved;
    // and what FDK misses.
    private Tensor? rough, missed;

    public static bool Suit(long[] grid, bool isVolume) => grid.Min() >= (isVolume ? MinSideInVolume : MinSideOfSlice);

    /// <summary>The stage with its shortcuts, and the slices of the last level's state that it goes on with.</summary>
    /// <param name="plain">The stage without any. Its data may be freed.</param>
    /// <param name="scale">That of its level.</param>
    /// <param name="isLast">Whether no level follows.</param>
    /// <param name="sample">The rows of its data that show the noise.</param>
    /// <param name="state">The state of the level before.</param>
    public (DescentStage Stage, Extent Slices) Begin(DescentStage plain, int scale, bool isLast, Tensor sample, Tensor state)
    {
        Extent before = held;
        DescentStage stage = missed is not null ? Unprojected(plain, isLast)
            : isLast && Suit(plain.Level.Grid, plain.Level.Volume is not null) ? Last(plain, sample, state)
            : scale > 1 && scale == problem.ProjectedScale && plain.Level.RoundTrip is not null ? ProjectedOnce(plain, state)
            : plain;
        return (stage, held.From(before));
    }

    /// <summary>After each level but the last.</summary>
    public void End(DescentStage stage, Tensor state)
    {
        if (missed is not null || stage.Filtered is not var (filter, _))
            return;

        missed = Tensors.Scoped(() =>
        {
            Tensor images = stage.Level.WithinSupport(state.select(1, 0));
            Tensor seen = stage.Level.Inverse.Apply(stage.Level.Forward.Apply(images));
            return GaussianBlur.Blur(filter.Add(seen, -1, images), MissedBlur).neg_();
        }).DetachFromDisposeScope();
    }

    /// <summary>
    /// All the images, with <see cref="ProblemLevel.MatchLowFrequencies"/> done by the filter; null if the stage has none.
    /// The state is freed.
    /// </summary>
    public Tensor? Finish(DescentStage stage, Tensor state)
    {
        if (stage.Filtered is not var (filter, target))
            return null;

        Tensor images = Tensors.Scoped(() => filter.Field.Clear(state.select(1, 0).Copy()));
        state.Dispose();
        using (Tensor step = Tensors.Scoped(() => filter.Field.Clear(
            GaussianBlur.Blur(filter.Add(target, -1, images), stage.Level.RoundTrip!.Value.LowPassSigma))))
        {
            images.Plus(step);
        }

        if (held.Count == slices)
            return images;

        Tensor all = missed is null ? rough!.alias() : Resized(rough!, stage.Level);
        all.Part(held).CopyFrom(images);
        return all;
    }

    public void Dispose()
    {
        rough?.Dispose();
        missed?.Dispose();
    }

    private static Tensor Resized(Tensor images, ProblemLevel level) => Tensors.Scoped(() =>
        level.RoundTrip!.Value.Filter.Field.Clear(Pyramids.Resize(images.unsqueeze(1), level.Grid).squeeze(1)));

    private static Tensor FirstImages(ProblemLevel level, Tensor state) =>
        Tensors.Scoped(() => level.WithinSupport(Pyramids.Resize(state.narrow(1, 0, 1), level.Grid).squeeze(1)));

    private DescentStage Last(DescentStage plain, Tensor sample, Tensor state)
    {
        ProblemLevel level = plain.Level;
        Tensor sigmas = level.Noise?.Apply(sample) ?? zeros(1);
        double noise = level.Volume is null
            ? sigmas.min().ToSingle()
            : sigmas.mean().ToSingle() / (level.RoundTrip?.Value.Roughness ?? 1);
        bool Projects(int index) => RoundTrip.NeedsOperators(index, noise);
        bool projectsAgain = Enumerable.Range(1, plain.Iterations - 1).Any(Projects);

        // Measuring the filter takes a slice's round trip, so a lone slice gains only if it saves more than one.
        if (level.RoundTrip is null || (projectsAgain && level.Volume is null))
        {
            using Tensor images = FirstImages(level, state);
            Tensor first = level.Correction(images, plain.Data);

            // The images of the coarser levels are no estimates: the networks give them offsets, which they take out later.
            return WithRegion(plain with { FirstCorrection = first }, images.Plus(first), AreTied(level));
        }

        DescentStage stage = ProjectedOnce(plain, state) with { Projects = Projects };
        if (!projectsAgain)
        {
            plain.Data.Dispose();
            held = delivered.Widened(plain.Iterations).Within(slices);
            using Tensor first = stage.FirstCorrection!;
            stage = stage with
            {
                FirstCorrection = first.Part(held),
                Filtered = (stage.Filtered!.Value.Filter.Part(held), rough!.Part(held)),
            };
        }

        return WithRegion(stage, rough!.Part(held), projectsAgain && AreTied(level));

        static bool AreTied(ProblemLevel level) => level.Forward.Domain.Shape.Count > 2;
    }

    private DescentStage ProjectedOnce(DescentStage plain, Tensor state)
    {
        using Tensor images = FirstImages(plain.Level, state);
        Tensor first = plain.Level.Correction(images, plain.Data);
        RoundTripFilter filter = plain.Level.RoundTrip!.Value.Filter;
        rough = filter.Add(first, 1, images).DetachFromDisposeScope();
        return plain with { FirstCorrection = first, Filtered = (filter, rough) };
    }

    private DescentStage Unprojected(DescentStage plain, bool isLast)
    {
        (ProblemLevel level, VolumeContext volume) = (plain.Level, plain.Level.Volume!);
        held = (isLast ? delivered.Widened(plain.Iterations) : volume.Wanted.Widened(Reach)).Overlap(held);
        Tensor target = Tensors.Scoped(() => volume.InverseOn!(held).Apply(plain.Data).Plus(Resized(missed!.Part(held), level)));
        plain.Data.Dispose();

        // The state is larger than any of the gaps that FDK has left in the heap, and would come on top of them.
        if (isLast)
            FreeMemory.Release();
        DescentStage stage = plain with { Filtered = (level.RoundTrip!.Value.Filter.Part(held), target) };
        return isLast ? WithRegion(stage, target, areTied: false) : stage;
    }

    /// <param name="stage">The last stage.</param>
    /// <param name="linear">The state's slices as FBP would give them.</param>
    /// <param name="areTied">Whether later rays pass from slice to slice.</param>
    private DescentStage WithRegion(DescentStage stage, Tensor linear, bool areTied)
    {
        PixelRuns occupied = ObjectRegion.Of(linear, areNeighbours: stage.Level.Volume is not null);
        return stage with
        {
            Region = (occupied, occupied.Widened(Border, (int)linear.size(2))),
            Delivered = areTied ? null : delivered.From(held),
        };
    }
}
