namespace LearnedGradient.IO;

/// <summary>The arithmetic of runs of indices that chunks, strips and tiles call for.</summary>
internal static class Extents
{
    extension(Extent)
    {
        /// <summary>The run that holds <paramref name="index"/>, when an axis is cut at every multiple of a step.</summary>
        public static Extent Cell(int index, int step) =>
            new(index - index % step, int.CreateSaturating((long)index - index % step + step));

        /// <summary>Joins those of some ascending extents that touch or overlap.</summary>
        public static IEnumerable<Extent> Join(IEnumerable<Extent> ascending)
        {
            Extent? open = null;
            foreach (Extent next in ascending)
            {
                if (open is { } done && next.First > done.End)
                    yield return done;
                open = open is { } last && next.First <= last.End ? last.Span(next) : next;
            }

            if (open is { } rest)
                yield return rest;
        }
    }

    /// <summary>The indices in both extents; its count is zero if there are none.</summary>
    public static Extent Intersect(this Extent run, Extent other)
    {
        int first = Math.Max(run.First, other.First);
        return new Extent(first, Math.Max(first, Math.Min(run.End, other.End)));
    }

    /// <summary>The runs of indices that are in none of the others.</summary>
    public static IEnumerable<Extent> Except(this Extent run, IEnumerable<Extent> others)
    {
        int first = run.First;
        foreach (Extent other in others.OrderBy(other => other.First).Append(new Extent(run.End, run.End)))
        {
            if (Math.Min(other.First, run.End) > first)
                yield return new Extent(first, Math.Min(other.First, run.End));
            first = Math.Max(first, other.End);
        }
    }

    /// <summary>Cuts the extent at every multiple of <paramref name="step"/>.</summary>
    public static IEnumerable<Extent> CutEvery(this Extent run, int step)
    {
        for (int first = run.First; first < run.End;)
        {
            int count = Math.Min(step - first % step, run.End - first);
            yield return Extent.Of(first, count);
            first += count;
        }
    }
}
