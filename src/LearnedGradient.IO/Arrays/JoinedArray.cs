namespace LearnedGradient.IO;

/// <summary>Runs of equally sized pages, from one array or from many, as a single stack.</summary>
internal sealed class JoinedArray(string path, IReadOnlyList<(NumericArray Array, Extent Pages)> parts)
    : NumericArray(path, ShapeOf(parts), parts[0].Array.Type)
{
    private readonly int[] starts = StartsOf(parts);

    /// <summary>An array that cannot serve two threads makes them wait, which does no harm if each has another array.</summary>
    public override bool IsConcurrent { get; } = parts[0].Array.IsConcurrent || parts[0].Array != parts[^1].Array;

    public override ElementType HeldAs =>
        parts.All(part => part.Array.HeldAs == parts[0].Array.HeldAs) ? parts[0].Array.HeldAs : ElementType.Float32;

    public override IReadOnlyList<Gap> Gaps =>
    [
        .. parts.SelectMany((part, index) => part.Array.Gaps.Select(gap => gap with { Pages = Joined(index, gap.Pages) }))
            .Where(gap => gap.Pages.Count > 0),
    ];

    /// <summary>Takes some runs of pages from one array, and its name.</summary>
    public static JoinedArray? Of(NumericArray array, IEnumerable<Extent> runs) =>
        runs.Select(run => (array, run)).ToArray() is { Length: > 0 } parts ? new(array.Path, parts) { Name = array.Name } : null;

    public override Extent PackedWith(int axis, int index)
    {
        if (axis > 0)
            return parts[0].Array.PackedWith(axis, index);

        int part = PartAt(index);
        return Joined(part, parts[part].Array.PackedWith(0, parts[part].Pages.First + index - starts[part]));
    }

    public override void Dispose()
    {
        foreach ((NumericArray array, _) in parts)
            array.Dispose();
        base.Dispose();
    }

    protected override void Decode<T>(Box box, Memory<T> values)
    {
        for (int part = PartAt(box.Pages.First); part < parts.Count && starts[part] < box.Pages.End; part++)
        {
            (NumericArray array, Extent pages) = parts[part];
            Extent wanted = box.Pages.Intersect(Extent.Of(starts[part], pages.Count));
            Box inPart = box with { Pages = wanted.Shifted(pages.First - starts[part]) };
            array.Read(inPart, values[((wanted.First - box.Pages.First) * box.PageLength)..]);
        }
    }

    private static long[] ShapeOf(IReadOnlyList<(NumericArray Array, Extent Pages)> parts) =>
        [parts.Sum(part => (long)part.Pages.Count), parts[0].Array.Length(1), parts[0].Array.Length(2)];

    private static int[] StartsOf(IReadOnlyList<(NumericArray Array, Extent Pages)> parts)
    {
        int[] starts = new int[parts.Count];
        for (int part = 1; part < starts.Length; part++)
            starts[part] = starts[part - 1] + parts[part - 1].Pages.Count;
        return starts;
    }

    private int PartAt(int page) => Array.BinarySearch(starts, page) is var found && found >= 0 ? found : ~found - 1;

    /// <summary>Where pages of a part's own array lie in this one.</summary>
    private Extent Joined(int part, Extent pages) =>
        pages.Intersect(parts[part].Pages).Shifted(starts[part] - parts[part].Pages.First);
}
