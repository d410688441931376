namespace LearnedGradient.IO;

/// <summary>Consecutive indices along one axis.</summary>
internal readonly record struct Extent(int Start, int Length)
{
    public int End => Start + Length;

    public static Extent Between(int start, int end) => new(start, end - start);

    /// <summary>The run that holds <paramref name="index"/>, when an axis is cut at every multiple of a step.</summary>
    public static Extent Cell(int index, int step) =>
        Between(index - index % step, int.CreateSaturating((long)index - index % step + step));

    /// <summary>Joins those of some ascending extents that touch or overlap.</summary>
    public static IEnumerable<Extent> Join(IEnumerable<Extent> ascending)
    {
        Extent? open = null;
        foreach (Extent next in ascending)
        {
            if (open is { } done && next.Start > done.End)
                yield return done;
            open = open is { } last && next.Start <= last.End ? last.Span(next) : next;
        }

        if (open is { } rest)
            yield return rest;
    }

    public bool Contains(int index) => index >= Start && index < End;

    /// <summary>The indices in both extents; its length is zero if there are none.</summary>
    public Extent Intersect(Extent other)
    {
        int start = Math.Max(Start, other.Start);
        return new Extent(start, Math.Max(0, Math.Min(End, other.End) - start));
    }

    /// <summary>The shortest extent that holds both.</summary>
    public Extent Span(Extent other) => Between(Math.Min(Start, other.Start), Math.Max(End, other.End));

    /// <summary>The runs of indices that are in none of the others.</summary>
    public IEnumerable<Extent> Except(IEnumerable<Extent> others)
    {
        int start = Start;
        foreach (Extent other in others.OrderBy(other => other.Start).Append(new Extent(End, 0)))
        {
            if (Math.Min(other.Start, End) > start)
                yield return Between(start, Math.Min(other.Start, End));
            start = Math.Max(start, other.End);
        }
    }

    /// <summary>Cuts the extent at every multiple of <paramref name="step"/>, as chunks, strips and tiles do.</summary>
    public IEnumerable<Extent> CutEvery(int step)
    {
        for (int start = Start; start < End;)
        {
            int length = Math.Min(step - start % step, End - start);
            yield return new Extent(start, length);
            start += length;
        }
    }
}
