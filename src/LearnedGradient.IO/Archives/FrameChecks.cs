namespace LearnedGradient.IO;

/// <summary>Makes sure that no frame which is missing or blank passes for a measurement.</summary>
internal static class FrameChecks
{
    private const int MostListed = 3;

    /// <summary>A lone frame is one projection, however the stack is ordered.</summary>
    public static AxisOrder AxesOf(NumericArray frames, AxisOrder ofScan) => frames.Rank == 2 ? AxisOrder.Projections : ofScan;

    /// <exception cref="UnusableFileException">A file that holds some of the measurements is missing.</exception>
    public static void RequireSources(StatedValues stated, NumericArray data)
    {
        IReadOnlyList<Gap> gaps = data.Gaps;
        if (gaps.Any(gap => gap.Loss is not null))
            throw new UnusableFileException($"{data.Name} lacks {Describe(gaps, "frames")}", Gap.Remedy);
        if (gaps.Count > 0)
            stated.Warn($"{data.Name} lacks {Describe(gaps, "frames")} They read as a constant.");
    }

    /// <summary>The flats or darks whose values are there, or null if none are.</summary>
    public static NumericArray? Present(StatedValues stated, NumericArray? frames, AxisOrder axes, bool areFlats)
    {
        if (frames is null || frames.Count == 0)
            return null;
        if (frames.Gaps is not [_, ..] gaps)
            return frames;

        NumericArray? rest = Without(frames, axes, gaps.Select(gap => gap.Pages));
        (string noun, string option) = areFlats ? ("flats", "ScanOptions.FlatPath") : ("darks", "ScanOptions.DarkPath");
        string outcome = rest is null ? $"Give them with {option}." : "The others are used.";
        stated.Warn($"{frames.Name} lacks {Describe(gaps, noun)} {outcome}");
        return rest;
    }

    /// <summary>Leaves out flats that hold only zeros, which some writers store when none were taken.</summary>
    public static NumericArray? WithoutBlankFlats(StatedValues stated, NumericArray? flats, AxisOrder axes)
    {
        if (flats is null || BlankFrames(flats, axes) is not [_, ..] blank)
            return flats;

        NumericArray? rest = Without(flats, axes, blank.Select(frame => Extent.Of(frame, 1)));
        stated.Warn(rest is null
            ? $"{flats.Name} has flat fields that are all zero, so none is used. Give one with ScanOptions.FlatPath."
            : $"{blank.Count} of the flat fields in {flats.Name} are all zero, and are left out.");
        return rest;
    }

    public static bool AreAllBlank(NumericArray frames, AxisOrder axes) =>
        BlankFrames(frames, axes).Count == frames.Length(AxesOf(frames, axes).Row);

    /// <summary>The first detector row clears nearly every real frame, so little more is ever read.</summary>
    private static List<int> BlankFrames(NumericArray frames, AxisOrder axes)
    {
        // The archive stays open, so the reader is given nothing to own.
        using var reader = new SliceReader(frames, AxesOf(frames, axes), owner: Stream.Null);
        (int slices, int count, int cells, _) = reader.Shape;
        using var values = new Pooled<float>(reader.Shape.SliceLength);
        List<int> blank = [.. Enumerable.Range(0, count)];
        for (int slice = 0; slice < slices && blank.Count > 0; slice++)
        {
            reader.ReadUnchecked(slice, values.Span);
            blank.RemoveAll(frame => values.Span.Slice(frame * cells, cells).ContainsAnyExcept(0));
        }

        return blank;
    }

    /// <summary>Frames can be left out singly only where each is a page.</summary>
    private static JoinedArray? Without(NumericArray frames, AxisOrder axes, IEnumerable<Extent> pages) =>
        AxesOf(frames, axes).Row == 0 ? JoinedArray.Of(frames, frames.Whole.Pages.Except(pages)) : null;

    /// <summary>Such as "frames 60 to 89. The file scan4.h5 is missing."</summary>
    private static string Describe(IReadOnlyList<Gap> gaps, string noun)
    {
        Extent[] runs = [.. Extent.Join(gaps.Select(gap => gap.Pages).OrderBy(run => run.First))];
        string[] causes = [.. gaps.Select(gap => gap.Loss ?? "They were not written in full.").Distinct()];
        string where = string.Join(", ", runs.Take(MostListed).Select(Span));
        return $"{noun} {where}{(runs.Length > MostListed ? " and more" : "")}. {string.Join(' ', causes.Take(MostListed))}"
            + (causes.Length > MostListed ? $" So it is with {causes.Length - MostListed} more sources." : "");

        static string Span(Extent run) => run.Count == 1 ? $"{run.First}" : $"{run.First} to {run.End - 1}";
    }
}
