namespace LearnedGradient;

/// <summary>
/// The loop of every scheme that climbs from coarse grids to the full one, for slices and for volumes. Each iteration turns the
/// residual into a correction by the level's preconditioner, and a network turns that into a step.
/// </summary>
internal static class PyramidDescent
{
    // Keeps a blank image from dividing by zero.
    private const double MinAmplitude = 1e-30;

    public static Tensor Run(IPyramidScheme scheme, InverseProblem problem, Tensor data, Observer? observe)
    {
        Func<int, ProblemLevel> levels = problem.Levels ?? throw new ArgumentException(
            "This scheme needs a problem that offers levels.");
        ProblemLevel level = LevelAt(scheme.Scales[0]);

        // The networks see the image in units of its amplitude. Channel 0 of the state is the image, and the rest is memory.
        Tensor guess = Tensors.Scoped(() => level.Inverse.Apply(level.Restrict.Apply(data)));
        SliceCoupling coupling = level.Volume is null ? new SliceCoupling(scheme) : scheme.CoupleSlices(guess.size(0));
        Tensor amplitude = level.Amplitude is { } known ? guess.new_full([1], known) : coupling.Amplitude(guess);
        Tensor unit = amplitude.clamp_min(MinAmplitude);
        Tensor state = Tensors.Scoped(() => nn.functional.pad(
            coupling.Refine(level, guess / unit, data, unit).unsqueeze(1), [0, 0, 0, 0, 0, scheme.Memory]));

        // An iteration's time goes with its pixels.
        double work = scheme.Scales.Sum(scale => 1.0 / (scale * scale)), done = 0;
        for (int first = 0, count; first < scheme.Scales.Count; first += count)
        {
            using DisposeScope stage = NewDisposeScope();
            int scale = scheme.Scales[first];
            (level, count) = (LevelAt(scale), scheme.Scales.Skip(first).TakeWhile(next => next == scale).Count());
            int[] iterations = [.. Enumerable.Range(first, count).Where(iteration => !scheme.Skips(level, iteration))];
            Tensor g = Tensors.Scoped(() => level.Restrict.Apply(data) / unit);
            Func<int, Update> updates =
                coupling.Updates(level, g, unit, iterations, isLast: first + count == scheme.Scales.Count);
            Replace(ref state, Pyramids.Resize(state, level.Grid));
            foreach (int iteration in iterations)
            {
                using DisposeScope step = NewDisposeScope();
                Tensor correction = level.Correction(state.select(1, 0), g);
                Update update = updates(iteration);
                Tensor next = problem.Window?.Apply(update.Invoke, correction, state) ?? update(correction, state);
                Replace(ref state, step.MoveToOuter(next));
                done += count / (work * scale * scale * iterations.Length);
                observe?.Invoke(done, () => state.select(1, 0) * amplitude);
            }

            stage.MoveToOuter(state);
        }

        using Tensor images = state.select(1, 0), last = state;
        return (level.Support?.Apply(images) ?? images) * amplitude;

        ProblemLevel LevelAt(int scale) =>
            levels(scale) is var full && scheme.Condenses && full.Condensed is { } condensed ? condensed.Value : full;
    }

    /// <summary>Frees the old state at once: that of a volume is most of the memory.</summary>
    private static void Replace(ref Tensor state, Tensor next)
    {
        state.Dispose();
        state = next;
    }
}
