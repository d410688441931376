using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// The iterations on one level of <see cref="PyramidDescent"/>: where their corrections come from, and on which pixels the
/// networks work. By default they come from the level's operators, and on all. <see cref="Shortcuts"/> sets the rest.
/// </summary>
/// <param name="Level">The level.</param>
/// <param name="Data">Its data, in the networks' unit.</param>
/// <param name="Iterations">How many it has.</param>
internal sealed record DescentStage(ProblemLevel Level, Tensor Data, int Iterations)
{
    /// <summary>The first iteration's correction, if it is known. It is freed after use.</summary>
    public Tensor? FirstCorrection { get; init; }

    /// <summary>A filter H that stands for the operators, and the images y for which y - H x is the correction of x.</summary>
    public (RoundTripFilter Filter, Tensor Target)? Filtered { get; init; }

    /// <summary>With a filter, whether an iteration uses the operators all the same, and so renews y.</summary>
    public Func<int, bool> Projects { get; init; } = _ => false;

    /// <summary>The pixels that are not air, and those to work on: the networks leave specks where they see a border.</summary>
    public (PixelRuns Object, PixelRuns Worked)? Region { get; init; }

    /// <summary>The state's slices that are delivered, where no later ray ties them to the others.</summary>
    public Extent? Delivered { get; init; }

    /// <summary>The state after one of the iterations, counted from 0.</summary>
    public unsafe Tensor Advance(Tensor state, Update update, int index)
    {
        // The last iteration needs the delivered slices alone, and each before it one more on either side. Those at the rim
        // then lag by a step where they are seen from two slices away.
        int left = Iterations - 1 - index;
        PixelRuns? runs = Delivered is { } some ? Region?.Worked.Only(some.Widened(left == 0 ? 0 : left + 1)) : Region?.Worked;
        Tensor next = update(Correction(state.select(1, 0), index), state, runs);
        if (index == 0)
            FirstCorrection?.Dispose();
        if (index == 0 || left == 0)
            (left == 0 ? Region?.Object : Region?.Worked)?.ClearOthers(next.Address(), (nint)next.stride(0), (int)next.size(3));
        return next;
    }

    private Tensor Correction(Tensor images, int index)
    {
        if (index == 0 && FirstCorrection is not null)
            return FirstCorrection;
        if (Filtered is not var (filter, target))
            return Level.Correction(images, Data);
        if (!Projects(index))
            return filter.Add(target, -1, images);

        Tensor exact = Level.Correction(images, Data);
        using Tensor renewed = filter.Add(exact, 1, images);
        target.CopyFrom(renewed);
        return exact;
    }
}
