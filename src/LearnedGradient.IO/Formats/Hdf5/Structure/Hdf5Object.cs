namespace LearnedGradient.IO;

/// <summary>The kinds of message that reading needs, by their numbers in the HDF5 File Format Specification.</summary>
internal enum Hdf5MessageKind
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,
}

/// <summary>The header of a group, a data set or a named type: a list of messages.</summary>
internal sealed class Hdf5Object
{
    private const int SharedFlag = 2, ChecksumBytes = 4, LongestPrefix = 34;

    private readonly List<Entry> messages = [];
    private OrderedDictionary<string, Hdf5Link>? links;

    public Hdf5Object(Hdf5Reader file, long address)
    {
        File = file;
        Hdf5Cursor prefix = file.AtMost(address, LongestPrefix);
        bool isOld = prefix.Copy().Byte() == 1;
        int flags = isOld ? 0 : prefix.After("OHDR"u8).Skip(1).Byte();
        long length = isOld
            ? prefix.Skip(8).UInt32()
            : prefix.Skip(((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0)).Unsigned(1 << (flags & 3));

        // After its kind, size and flags, a message has padding or its order of creation.
        (int kindBytes, int unusedBytes) = isOld ? (2, 3) : (1, (flags & 4) != 0 ? 2 : 0);
        var blocks = new Queue<Hdf5Cursor>([file.At(prefix.Here + (isOld ? 4 : 0), length)]);
        var walk = new Hdf5Walk(file);
        while (blocks.TryDequeue(out Hdf5Cursor? block))
        {
            while (block.Remaining >= kindBytes + 3 + unusedBytes)
            {
                var kind = (Hdf5MessageKind)block.Unsigned(kindBytes);
                (int size, int messageFlags) = (block.UInt16(), block.Byte());
                Hdf5Cursor body = block.Skip(unusedBytes).Part(size);
                if (kind != Hdf5MessageKind.Continuation)
                    messages.Add(new Entry(kind, (messageFlags & SharedFlag) != 0, body));
                else if (isOld)
                    blocks.Enqueue(walk.At(body.Address(), body.Length()));
                else
                    blocks.Enqueue(walk.At(body.Address(), body.Length() - ChecksumBytes).After("OCHK"u8));
            }
        }
    }

    public Hdf5Reader File { get; }

    public bool IsDataset => Has(Hdf5MessageKind.Layout);

    /// <summary>The members of a group, by name.</summary>
    public OrderedDictionary<string, Hdf5Link> Links => links ??= Hdf5Link.AllOf(this);

    public bool Has(Hdf5MessageKind kind) => messages.Exists(entry => entry.Kind == kind);

    public Hdf5Cursor? Message(Hdf5MessageKind kind) => messages.Find(entry => entry.Kind == kind) switch
    {
        null => null,
        { IsShared: true } entry => Shared(kind, entry.Body.Copy()),
        var entry => entry.Body.Copy(),
    };

    public Hdf5Cursor Required(Hdf5MessageKind kind) =>
        Message(kind) ?? throw UnusableFileException.Damaged("a data set is not fully described");

    public IEnumerable<Hdf5Cursor> Messages(Hdf5MessageKind kind) =>
        messages.Where(entry => entry.Kind == kind && !entry.IsShared).Select(entry => entry.Body.Copy());

    /// <summary>Follows a reference to the message of another object, such as a named type.</summary>
    public Hdf5Cursor Shared(Hdf5MessageKind kind, Hdf5Cursor reference)
    {
        (int version, int place) = (reference.Byte(), reference.Byte());
        if (version >= 3 && place != 2)
            throw Hdf5Reader.Unsupported("a table of shared messages");

        return File.Object(reference.Skip(version == 1 ? 6 + File.LengthSize : 0).Address()).Messages(kind).FirstOrDefault()
            ?? throw UnusableFileException.Damaged("a named type is missing");
    }

    private sealed record Entry(Hdf5MessageKind Kind, bool IsShared, Hdf5Cursor Body);
}
