namespace LearnedGradient;

/// <summary>
/// The loop of every scheme that climbs from coarse grids to the full one, for slices and for volumes. Each iteration turns the
/// residual into a correction by the level's preconditioner, and a network turns that into a step.
/// </summary>
internal static class PyramidDescent
{
    // Keeps a blank image from dividing by zero.
    private const double MinAmplitude = 1e-30;

    /// <param name="scheme">The scheme.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="data">Its data.</param>
    /// <param name="observe">Told of each iteration.</param>
    /// <param name="isFinal">
    /// Whether the images are for use, and not for a loss. They may then take <see cref="Shortcuts"/>, and
    /// end with <see cref="ProblemLevel.MatchLowFrequencies"/>.
    /// </param>
    public static Tensor Run(IPyramidScheme scheme, InverseProblem problem, Tensor data, Observer? observe, bool isFinal)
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
        using Shortcuts? shortcuts = isFinal && scheme.TakesShortcuts && state.IsPlain()
            ? new(problem, (int)state.size(0))
            : null;
        bool areMatched = false;
        for (int first = 0, count; first < scheme.Scales.Count; first += count)
        {
            using DisposeScope scope = NewDisposeScope();
            int scale = scheme.Scales[first];
            (level, count) = (LevelAt(scale), scheme.Scales.Skip(first).TakeWhile(next => next == scale).Count());
            bool isLast = first + count == scheme.Scales.Count;
            int[] iterations = [.. Enumerable.Range(first, count).Where(iteration => !scheme.Skips(level, iteration))];
            Tensor g = Tensors.Scoped(() => level.Restrict.Apply(data).Over(unit));
            Func<int, Update> updates = coupling.Updates(level, g, unit, iterations, isLast);
            var stage = new DescentStage(level, g, iterations.Length);
            (stage, Extent slices) = shortcuts?.Begin(stage, scale, isLast, Sample(g), state)
                ?? (stage, new(0, (int)state.size(0)));
            Replace(ref state, Tensors.Scoped(() => Pyramids.Resize(state.Part(slices), level.Grid)));
            foreach ((int index, int iteration) in iterations.Index())
            {
                using DisposeScope step = NewDisposeScope();
                Replace(ref state, step.MoveToOuter(stage.Advance(state, InWindow(updates(iteration)), index)));
                done += count / (work * scale * scale * iterations.Length);
                observe?.Invoke(done, () => state.select(1, 0) * amplitude);
            }

            if (!isLast)
                shortcuts?.End(stage, state);
            else if (shortcuts?.Finish(stage, state) is { } matched)
                (state, areMatched) = (matched, true);
            else
                Replace(ref state, Tensors.Scoped(() => level.WithinSupport(state.select(1, 0))));
            scope.MoveToOuter(state);
        }

        Replace(ref state, state.Times(amplitude));
        return isFinal && !areMatched ? levels(1).MatchLowFrequencies(state, data, scheme.TakesNoise(levels(1))) : state;

        Update InWindow(Update update) => problem.Window is { } window
            ? (correction, from, _) => window.Apply((its, part) => update(its, part), correction, from)
            : update;

        Tensor Sample(Tensor g) => level.Volume is { } volume ? level.Restrict.Apply(volume.Sample) / unit : g;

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
