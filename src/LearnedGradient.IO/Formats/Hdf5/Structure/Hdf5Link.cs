namespace LearnedGradient.IO;

/// <summary>A member of a group: the address of an object, or else a path in this file or in another.</summary>
internal sealed record Hdf5Link(long Address, string? Path = null, string? FileName = null)
{
    private const int MostHops = 16;
    private const int Hard = 0, Soft = 1, External = 64;

    public static OrderedDictionary<string, Hdf5Link> AllOf(Hdf5Object group)
    {
        OrderedDictionary<string, Hdf5Link> links = [];
        if (group.Message(Hdf5MessageKind.SymbolTable) is { } table)
            AddSymbols(group.File, table, links);
        foreach (Hdf5Cursor message in group.Messages(Hdf5MessageKind.Link))
            Add(message, links);

        // A large group keeps its links in a heap. Each record of the index is a hash and then a place in that heap.
        if (group.Message(Hdf5MessageKind.LinkInfo) is { } info
            && info.Skip((info.Skip(1).Byte() & 1) * sizeof(long)).Address() is not Hdf5Cursor.None and var heapAddress)
        {
            var heap = new Hdf5FractalHeap(group.File, heapAddress);
            foreach (Hdf5Cursor record in Hdf5Trees.Records(group.File, info.Address()))
                Add(heap.Find(record.Skip(sizeof(uint))) ?? throw Hdf5Reader.Unsupported("a very long link"), links);
        }

        return links;
    }

    /// <exception cref="UnusableFileException">The path leads nowhere; the message says what is missing.</exception>
    public static Hdf5Object Find(Hdf5Object group, string path)
    {
        int hops = 0;
        return Find(group, path, ref hops);
    }

    /// <exception cref="UnusableFileException">The link leads nowhere; the message says what is missing.</exception>
    public Hdf5Object Follow(Hdf5Object group)
    {
        int hops = 0;
        return Follow(group, ref hops);
    }

    private static Hdf5Object Find(Hdf5Object group, string path, ref int hops)
    {
        Hdf5Object found = path.StartsWith('/') ? group.File.Root : group;
        foreach (string name in path.Split('/'))
        {
            if (name is "" or ".")
                continue;

            found = found.Links.TryGetValue(name, out Hdf5Link? link)
                ? link.Follow(found, ref hops)
                : throw new UnusableFileException($"There is no {path} in {group.File.Path}.", "Copy the file again.");
        }

        return found;
    }

    private static void Add(Hdf5Cursor message, OrderedDictionary<string, Hdf5Link> links)
    {
        int flags = message.Skip(1).Byte(), kind = (flags & 8) != 0 ? message.Byte() : Hard;
        message.Skip(((flags & 4) != 0 ? sizeof(long) : 0) + ((flags & 0x10) != 0 ? 1 : 0));
        string name = message.Text(message.Unsigned(1 << (flags & 3)));
        if (kind == Hard)
            links[name] = new Hdf5Link(message.Address());
        else if (kind == Soft)
            links[name] = new Hdf5Link(Hdf5Cursor.None, message.Text(message.UInt16()));
        else if (kind == External)
            links[name] = new(Hdf5Cursor.None, FileName: message.Skip(3).TerminatedText(), Path: message.TerminatedText());
    }

    private static void AddSymbols(Hdf5Reader file, Hdf5Cursor table, OrderedDictionary<string, Hdf5Link> links)
    {
        const int NodePrefix = 8, CachedSoftLink = 2;
        long tree = table.Address();
        Hdf5Cursor names = Hdf5Heaps.Local(file, table.Address());
        int entryBytes = file.LengthSize + file.AddressSize + 24;
        var walk = new Hdf5Walk(file);
        foreach (Hdf5Cursor leaf in Hdf5Trees.Leaves(file, tree, keyBytes: file.LengthSize))
        {
            long address = leaf.Skip(file.LengthSize).Address();
            int count = walk.At(address, NodePrefix).After("SNOD"u8).Skip(2).UInt16();
            for (Hdf5Cursor node = walk.At(address + NodePrefix, count * entryBytes); node.Remaining > 0;)
            {
                Hdf5Cursor entry = node.Part(entryBytes);
                (string name, long target) = (TextAt(entry.Length()), entry.Address());
                links[name] = new Hdf5Link(target, entry.UInt32() == CachedSoftLink ? TextAt(entry.Skip(4).UInt32()) : null);
            }
        }

        string TextAt(long offset) => names.Copy().Skip(offset).TerminatedText();
    }

    private Hdf5Object Follow(Hdf5Object group, ref int hops)
    {
        Hdf5Reader file = group.File;
        if (Path is null)
            return file.Object(Address);
        if (++hops > MostHops)
            throw new UnusableFileException($"The links to {Path} form a loop.", "Write the file again.");

        return Find(FileName is null ? group : file.Family.OpenLinked(file, FileName, "HDF5_EXT_PREFIX").Root, Path, ref hops);
    }
}
