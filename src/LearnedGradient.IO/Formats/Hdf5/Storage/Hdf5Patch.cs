namespace LearnedGradient.IO;

/// <summary>Indices of a virtual data set along one axis, and how far their source's indices lie ahead of them.</summary>
internal readonly record struct Hdf5Run(Extent Target, int Shift)
{
    public Extent Source => Target.Shifted(Shift);
}

/// <summary>A mapping of a virtual data set in terms of pages, rows and columns.</summary>
/// <param name="Runs">For each of the three, the indices that it covers.</param>
/// <param name="Source">The source, with its axes lined up with those; null if <paramref name="Fault"/> says why not.</param>
/// <param name="Fault">What is missing.</param>
internal sealed record Hdf5Patch(List<Hdf5Run>[] Runs, Hdf5Array? Source, string? Fault)
{
    /// <summary>Neighbours from one source become one patch, so that a chunk which they share is unpacked once.</summary>
    public static List<Hdf5Patch> AllOf(Hdf5Dataset dataset, Hdf5View view)
    {
        List<Hdf5Patch> patches = [];
        Dictionary<(Hdf5Dataset, string), Hdf5Array> arrays = [];
        foreach (Hdf5Mapping mapping in dataset.Mappings)
        {
            if (Of(mapping, view, arrays) is not { } patch)
                continue;

            if (patches is [.., var last] && (last.Source, last.Fault) == (patch.Source, patch.Fault)
                && last.Runs[1].SequenceEqual(patch.Runs[1]) && last.Runs[2].SequenceEqual(patch.Runs[2]))
                patch.Runs[0].ForEach(run => Append(last.Runs[0], run));
            else
                patches.Add(patch);
        }

        return patches;
    }

    /// <summary>The parts of the runs along an axis that lie within <paramref name="wanted"/>.</summary>
    public List<Hdf5Run> Within(int axis, Extent wanted)
    {
        List<Hdf5Run> found = [];
        foreach (Hdf5Run run in Runs[axis])
        {
            if (run.Target.Intersect(wanted) is { Count: > 0 } shared)
                found.Add(run with { Target = shared });
        }

        return found;
    }

    /// <summary>Null if the mapping lies outside the view.</summary>
    private static Hdf5Patch? Of(Hdf5Mapping mapping, Hdf5View view, Dictionary<(Hdf5Dataset, string), Hdf5Array> arrays)
    {
        Hdf5Selection target = mapping.Target, part = mapping.Source?.Part ?? target;
        if (target.Axes.Where((_, axis) => target.Count(axis) == 0).Any())
            return null;

        int[] partners = Partners(target, part);
        long[] origin = Array.ConvertAll(part.Axes, runs => (long)runs[0].First);
        List<Hdf5Run>[] lined = [[new(new(0, 1), 0)], [new(new(0, 1), 0)], [new(new(0, 1), 0)]];
        for (int axis = 0; axis < partners.Length; axis++)
        {
            int partner = partners[axis], shown = Array.IndexOf(view.Axes, axis);
            List<Hdf5Run> runs = Pair(target.Axes[axis], partner < 0 ? [new Extent(0, 1)] : part.Axes[partner]);
            int holding = runs.FindIndex(run => run.Target.Contains((int)view.Origin[axis]));
            if (shown >= 0)
                lined[shown] = runs;
            else if (holding < 0)
                return null;
            if (partner >= 0)
                origin[partner] = shown >= 0 ? 0 : view.Origin[axis] + runs[holding].Shift;
        }

        if (mapping.Source is not var (source, _))
            return new Hdf5Patch(lined, null, mapping.Fault);

        int[] axes = Array.ConvertAll(view.Axes, axis => axis < 0 ? -1 : partners[axis]);
        (Hdf5Dataset, string) key = (source, $"{string.Join(' ', axes)} at {string.Join(' ', origin)}");
        if (!arrays.TryGetValue(key, out Hdf5Array? array))
        {
            long[] shape = Array.ConvertAll(axes, axis => axis < 0 ? 1 : source.Shape[axis]);
            arrays[key] = array = new Hdf5Array(source, new Hdf5View(shape, axes, origin));
        }

        return new Hdf5Patch(lined, array, null);
    }

    /// <summary>For each axis of the target, that of the source, or -1. Axes with a single index need no partner.</summary>
    private static int[] Partners(Hdf5Selection target, Hdf5Selection source)
    {
        int[] AxesOf(Hdf5Selection part) => [.. Enumerable.Range(0, part.Axes.Length)];
        bool Match(int[] own, int[] other) => own.Select(target.Count).SequenceEqual(other.Select(source.Count));

        (int[] own, int[] other) = (AxesOf(target), AxesOf(source));
        if (!Match(own, other))
            (own, other) = ([.. own.Where(axis => target.Count(axis) != 1)], [.. other.Where(axis => source.Count(axis) != 1)]);
        return Match(own, other)
            ? Array.ConvertAll(AxesOf(target), axis => Array.IndexOf(own, axis) is >= 0 and var place ? other[place] : -1)
            : throw Hdf5Pattern.Unsupported();
    }

    /// <summary>Pairs off two equally long lists of indices.</summary>
    private static List<Hdf5Run> Pair(Extent[] targets, Extent[] sources)
    {
        List<Hdf5Run> runs = [];
        (int next, Extent source) = (0, default);
        foreach (Extent target in targets)
        {
            for (int start = target.First, length; start < target.End; start += length)
            {
                while (source.Count == 0)
                    source = sources[next++];
                length = Math.Min(source.Count, target.End - start);
                Append(runs, new Hdf5Run(Extent.Of(start, length), source.First - start));
                source = new Extent(source.First + length, source.End);
            }
        }

        return runs;
    }

    private static void Append(List<Hdf5Run> runs, Hdf5Run run)
    {
        if (runs is [.., var last] && last.Shift == run.Shift && last.Target.End == run.Target.First)
            runs[^1] = last with { Target = new Extent(last.Target.First, run.Target.End) };
        else
            runs.Add(run);
    }
}
