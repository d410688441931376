namespace LearnedGradient.IO;

/// <summary>How the chunks of a data set are found; all but the first are numbered as in the file.</summary>
internal enum Hdf5IndexKind
{
    OldTree,
    Single,
    Implicit,
    FixedArray,
    ExtensibleArray,
    Tree,
}

/// <summary>How a data set is cut into chunks. One that is not counts as a single chunk.</summary>
/// <param name="ChunkShape">The length of a chunk along each axis.</param>
/// <param name="Index">The kind of index.</param>
/// <param name="Address">Where the index lies, or the values if they need none.</param>
internal sealed record Hdf5Layout(long[] ChunkShape, Hdf5IndexKind Index, long Address)
{
    private const int Compact = 0, Contiguous = 1, Chunked = 2, Virtual = 3;

    /// <summary>The size and the skipped filters of a single chunk that has passed through filters.</summary>
    public Hdf5Chunk? FilteredSingle { get; private init; }

    /// <summary>Whether chunks that reach beyond the data set skip all filters.</summary>
    public bool HasPlainEdges { get; private init; }

    public static bool IsVirtual(Hdf5Cursor message) => message.Byte() >= 4 && message.Byte() == Virtual;

    public static Hdf5Layout Of(Hdf5Dataset dataset)
    {
        Hdf5Cursor message = dataset.Header.Required(Hdf5MessageKind.Layout);
        int version = message.Byte(), rank = dataset.Shape.Length;
        int oldSides = version < 3 ? message.Byte() : 0, kind = message.Byte();
        message.Skip(version < 3 ? 5 : 0);
        switch (version, kind)
        {
            case (1 or 2, Compact):
                return Unchunked(message.Skip(4 * oldSides + 4).Here);
            case (3 or 4 or 5, Compact):
                return Unchunked(message.Skip(2).Here);
            case ( >= 1 and <= 5, Contiguous):
                return Unchunked(message.Address());
            case (1 or 2 or 3, Chunked):
                int sides = version < 3 ? oldSides : message.Byte();
                long tree = message.Address();
                return new Hdf5Layout(ReadChunkShape(message, sides, rank, sizeof(uint)), Hdf5IndexKind.OldTree, tree);
            case (4 or 5, Chunked):
                return WithChosenIndex(message, rank);
            default:
                throw Hdf5Reader.Unsupported("an unknown layout");
        }

        Hdf5Layout Unchunked(long address) =>
            new(Array.ConvertAll(dataset.Shape, length => Math.Max(1, length)), Hdf5IndexKind.Single, address);
    }

    private static Hdf5Layout WithChosenIndex(Hdf5Cursor message, int rank)
    {
        const int PlainEdges = 1, IsFiltered = 2;
        (int flags, int sides) = (message.Byte(), message.Byte());
        long[] chunkShape = ReadChunkShape(message, sides, rank, message.Byte());
        var index = (Hdf5IndexKind)message.Byte();
        Hdf5Chunk? single = index == Hdf5IndexKind.Single && (flags & IsFiltered) != 0
            ? new Hdf5Chunk(Hdf5Cursor.None, message.Length(), (uint)message.UInt32())
            : null;

        // Each index repeats these settings in its own header.
        message.Skip(index switch
        {
            Hdf5IndexKind.Single or Hdf5IndexKind.Implicit => 0,
            Hdf5IndexKind.FixedArray => 1,
            Hdf5IndexKind.ExtensibleArray => 5,
            Hdf5IndexKind.Tree => 6,
            _ => throw Hdf5Reader.Unsupported("an unknown index of chunks"),
        });
        return new(chunkShape, index, message.Address()) { FilteredSingle = single, HasPlainEdges = (flags & PlainEdges) != 0 };
    }

    /// <summary>The size of a value is listed as one more side.</summary>
    private static long[] ReadChunkShape(Hdf5Cursor message, int sides, int rank, int width)
    {
        long[] lengths = new long[sides];
        for (int side = 0; side < sides; side++)
            lengths[side] = message.Unsigned(width);
        return sides == rank + 1 && Array.TrueForAll(lengths, length => length is > 0 and <= int.MaxValue)
            ? lengths[..rank]
            : throw UnusableFileException.Damaged("its chunks have an impossible shape");
    }
}
