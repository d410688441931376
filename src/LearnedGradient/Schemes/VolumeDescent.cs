namespace LearnedGradient;

/// <summary>
/// Runs a scheme that was trained on images on a volume. The true operator gives the correction, and the networks take the
/// slices as a batch, with one amplitude and one noise level for them all. On the full grid two things tie the slices together:
/// smoothing across them where they are alike; and, at the end, the same networks on both kinds of vertical cut.
/// </summary>
/// <param name="scheme">The trained scheme.</param>
/// <param name="levels">The level of each scale.</param>
/// <param name="sample">Some layers of the data. Parts of one volume that share a sample are treated alike.</param>
/// <param name="noiseShare">The factor on the noise that one layer seems to have.</param>
internal sealed class VolumeDescent(IPyramidScheme scheme, Func<int, VolumeLevel> levels, Tensor sample, double noiseShare)
{
    /// <summary>The slices beyond the wanted ones that vertical cuts include, so that none of those is at a cut's edge.</summary>
    public const int CutMargin = 4;

    // Neighbouring slices average out some of each other's noise, so the networks are told of less, and keep more detail.
    // Coarse grids see more detail as noise, and what they smooth away does not come back.
    private const double FullGridNoise = 0.9, CoarseGridNoise = 0.6;

    // The part of a correction that goes to either neighbouring slice. Undamped, the iterations ring at edges along the axis.
    private const double CorrectionSpread = 0.2;

    // A difference between slices of this share of the noise counts as an edge.
    private const double EdgeShare = 0.5;

    // The last iteration ends in the mean of three images, in which the slices' has this share.
    private const double SliceShare = 0.45;

    // The vertical cuts take so many of the last networks, or only one where the views are dense.
    private const int CutNetworks = 2;

    // The plain iterations of the first guess, and TV's weight in them as a share of the amplitude.
    private const int GuessIterations = 40;
    private const double GuessWeight = 0.05;

    // The networks know square pixels, so they are given no cuts whose pixels are much higher than wide, or the reverse.
    private const double MostAspect = 2;

    /// <summary>The <paramref name="wanted"/> slices of the volume. The others serve only to explain the data.</summary>
    public Tensor Solve(Tensor data, Extent wanted, Action<double>? progress) => Tensors.Scoped(() =>
    {
        VolumeLevel level = levels(scheme.Scales[0]);
        Tensor guesses = level.Slice.Inverse.Apply(level.Slice.Restrict.Apply(sample));
        double unit = Math.Max(1e-30, Pyramids.Amplitude(guesses.unsqueeze(0)).ToSingle());

        // Channel 0 of the state is the image, and the rest is memory.
        Tensor state = Tensors.Scoped(() => nn.functional.pad(
            FirstGuess(level, level.Slice.Restrict.Apply(data) / unit).unsqueeze(1), [0, 0, 0, 0, 0, scheme.Memory]));
        double work = scheme.Scales.Sum(scale => 1.0 / (scale * scale)), done = 0;
        for (int first = 0, count; first < scheme.Scales.Count; first += count)
        {
            int scale = scheme.Scales[first];
            (level, count) = (levels(scale), scheme.Scales.Skip(first).TakeWhile(next => next == scale).Count());
            using (Tensor coarser = state)
                state = Pyramids.Resize(coarser, level.Slice.Grid);

            int[] iterations = [.. Enumerable.Range(first, count).Where(i => !scheme.Skips(level.Slice, i))];
            double share = count / (work * scale * scale * iterations.Length);
            Extent? coupled = first + count == scheme.Scales.Count ? wanted.Widened(CutMargin).Within((int)state.size(0)) : null;
            Run(level, state, data, unit, iterations, coupled, stepped: () =>
            {
                done += share;
                progress?.Invoke(done);
            });
        }

        Tensor volume = level.Supported(state.select(1, 0)).mul_(unit);
        state.Dispose();
        return level.WithoutBias(volume, data).narrow(0, wanted.First, wanted.Count).clone();
    });

    /// <summary>
    /// A cone's rays hardly see a flat face across the axis, and networks that work in slices cannot sharpen it. So the first
    /// guess is regularised by TV along the axis, which costs little on the coarsest grid.
    /// </summary>
    private static Tensor FirstGuess(VolumeLevel level, Tensor g)
    {
        Tensor volume = level.Invert(g), flux = zeros_like(volume);
        for (int iteration = 0; iteration < GuessIterations; iteration++)
        {
            using DisposeScope scope = NewDisposeScope();
            SliceSmoothing.Flatten(volume.add_(level.Invert(level.Residual(volume, g))), flux, GuessWeight);
        }

        return volume;
    }

    /// <summary>The iterations of one level, in place. The <paramref name="coupled"/> slices are tied together.</summary>
    private void Run(VolumeLevel level, Tensor state, Tensor data, double unit, int[] iterations, Extent? coupled, Action stepped)
    {
        using DisposeScope scope = NewDisposeScope();
        Tensor g = Tensors.Scoped(() => level.Slice.Restrict.Apply(data) / unit), image = state.select(1, 0);
        Tensor typical = level.Slice.Restrict.Apply(sample) / unit;
        Func<int, Update> updates =
            scheme.UpdatesFor(level.Slice, typical * (noiseShare * (coupled is null ? CoarseGridNoise : FullGridNoise)));
        double noise = level.Slice.Noise?.Apply(typical).mean().ToSingle() ?? 0;
        bool takesCuts = coupled is not null && level.SlicesInPixel is >= 1 / MostAspect and <= MostAspect;

        foreach (int iteration in iterations)
        {
            using DisposeScope step = NewDisposeScope();
            Tensor correction = Tensors.Scoped(() => level.Invert(level.Residual(image, g)));
            if (coupled is not null)
                SliceSmoothing.Blur(Coupled(correction), CorrectionSpread);

            Tensor? vertical = takesCuts && iteration == iterations[^1]
                ? Cuts.SumOfVertical(
                    [.. iterations.TakeLast(level.Slice.IsWellPosed ? 1 : CutNetworks).Select(updates)],
                    Coupled(state),
                    Coupled(correction))
                : null;
            Cuts.Advance(updates(iteration), state, correction);
            correction.Dispose();

            if (vertical is not null)
            {
                using (vertical)
                    Coupled(image).mul_(SliceShare).add_(vertical, (1 - SliceShare) / 2);
            }

            if (coupled is not null)
                SliceSmoothing.Diffuse(Coupled(image), EdgeShare * noise);
            stepped();
        }

        Tensor Coupled(Tensor volume) => volume.narrow(0, coupled!.Value.First, coupled.Value.Count);
    }
}
