namespace LearnedGradient.IO;

/// <summary>One part of a virtual data set, and where its values come from.</summary>
/// <param name="Target">The part of the virtual data set.</param>
/// <param name="GrowingAxis">The axis along which its size follows from what the sources hold, if any.</param>
internal sealed record Hdf5Mapping(Hdf5Selection Target, int? GrowingAxis)
{
    private const string BlockNumber = "%b";

    /// <summary>The data set and the part of it; null if <see cref="Fault"/> says why not.</summary>
    public (Hdf5Dataset Dataset, Hdf5Selection Part)? Source { get; private init; }

    public string? Fault { get; private init; }

    /// <summary>Reads the mappings, and opens their sources.</summary>
    public static List<Hdf5Mapping> AllOf(Hdf5Dataset dataset)
    {
        const int SharedFile = 1, SharedName = 2, OwnFile = 4;
        if (Hdf5Heaps.Global(dataset.File, dataset.Header.Required(Hdf5MessageKind.Layout).Skip(2)) is not { } list)
            return [];

        (int version, long count) = (list.Byte(), list.Length());
        if (version > 1)
            throw Hdf5Reader.Unsupported("an unknown kind of virtual data set");

        var resolver = new Resolver(dataset);
        List<string> files = [], names = [];
        while (files.Count < count)
        {
            int flags = version == 0 ? 0 : list.Byte();
            files.Add((flags & OwnFile) != 0 ? "." : Name(files, isShared: (flags & SharedFile) != 0));
            names.Add(Name(names, isShared: (flags & SharedName) != 0));
            resolver.Add(files[^1], names[^1], source: new Hdf5Pattern(list), target: new Hdf5Pattern(list));
        }

        return resolver.Mappings;

        string Name(List<string> earlier, bool isShared) => !isShared
            ? list.TerminatedText()
            : earlier.ElementAtOrDefault(int.CreateSaturating(list.Length()))
                ?? throw UnusableFileException.Damaged("a virtual data set does not name its source");
    }

    private sealed class Resolver(Hdf5Dataset dataset)
    {
        private readonly Dictionary<Hdf5Object, Hdf5Dataset?> sources = [];

        public List<Hdf5Mapping> Mappings { get; } = [];

        public void Add(string file, string name, Hdf5Pattern source, Hdf5Pattern target)
        {
            if (source.IsEmpty || target.IsEmpty)
                return;

            Hdf5Selection part = target.In(dataset.Shape);
            if (target.EndlessAxis is not { } axis)
            {
                Mappings.Add(Resolve(file, name, 0, source, part, growingAxis: null));
            }
            else if (source.EndlessAxis is { } sourceAxis)
            {
                Hdf5Mapping mapping = Resolve(file, name, 0, source, part, axis);
                long found = mapping.Source?.Part.Count(sourceAxis) ?? Math.Max(1, part.Count(axis));
                Mappings.Add(mapping with { Target = part.With(axis, target.First(found)) });
            }
            else if (Expand(file + name, 0) != Expand(file + name, 1))
            {
                // Each block has a source with its number in the name. They end with the first missing one that nothing promises.
                for (int block = 0; ; block++)
                {
                    Hdf5Mapping mapping = Resolve(file, name, block, source, part.With(axis, [target.Block(block)]), axis);
                    if (mapping.Fault is null || block == 0 || mapping.Target.End(axis) <= dataset.Shape[axis])
                        Mappings.Add(mapping);
                    if (mapping.Fault is not null)
                        break;
                }
            }
        }

        private static string Expand(string name, int block) =>
            string.Join('%', name.Split("%%").Select(part => part.Replace(BlockNumber, $"{block}", StringComparison.Ordinal)));

        private Hdf5Mapping Resolve(
            string file, string name, int block, Hdf5Pattern pattern, Hdf5Selection target, int? growingAxis)
        {
            var mapping = new Hdf5Mapping(target, growingAxis);
            try
            {
                Hdf5Reader home = dataset.File.Family.OpenLinked(dataset.File, Expand(file, block), "HDF5_VDS_PREFIX");
                Hdf5Object header = Hdf5Link.Find(home.Root, Expand(name, block));
                if (!sources.TryGetValue(header, out Hdf5Dataset? source))
                    sources[header] = source = header.IsDataset ? Hdf5Dataset.Of(header, user: dataset) : null;
                if (source is null)
                    return mapping with { Fault = $"{name} in {home.Path} does not hold real numbers." };

                Hdf5Selection part = pattern.In(source.Shape);
                bool isShort = source.Shape.Where((length, axis) => part.End(axis) > length).Any()
                    || (pattern.EndlessAxis is null && Size(part) < Size(target));
                return isShort
                    ? mapping with { Fault = $"{name} in {home.Path} is only {string.Join(" x ", source.Shape)}." }
                    : mapping with { Source = (source, part) };
            }
            catch (UnusableFileException error)
            {
                return mapping with { Fault = error.Message };
            }
        }

        private static Int128 Size(Hdf5Selection part) => StoredArray.Count([.. part.Axes.Select((_, axis) => part.Count(axis))]);
    }
}
