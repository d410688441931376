namespace LearnedGradient.IO;

/// <summary>The chunks that have been written, by their number in C order within the data set's present shape.</summary>
internal sealed class Hdf5ChunkIndex
{
    private const int MaskBytes = sizeof(uint);

    private readonly Hdf5Dataset dataset;
    private readonly Hdf5Layout layout;
    private readonly long[] counts;
    private readonly long plainBytes;
    private readonly Dictionary<long, Hdf5Chunk> chunks = [];

    public Hdf5ChunkIndex(Hdf5Dataset dataset, Hdf5Layout layout)
    {
        (this.dataset, this.layout) = (dataset, layout);
        counts = ChunksIn(dataset.Shape);
        Strides = StoredArray.Strides(counts);
        plainBytes = long.CreateSaturating(StoredArray.Count(layout.ChunkShape) * dataset.Element.Size);
        if (StoredArray.Count(counts) >= long.MaxValue)
            throw UnusableFileException.Damaged("an array has an impossible shape");
        if (layout.Address != Hdf5Cursor.None)
            ReadIndex(dataset.File);
    }

    /// <summary>How much a chunk's number grows with each step along an axis.</summary>
    public long[] Strides { get; }

    public bool IsComplete => chunks.Count == StoredArray.Count(counts);

    public bool TryFind(long number, out Hdf5Chunk chunk) => chunks.TryGetValue(number, out chunk);

    private void ReadIndex(Hdf5Reader file)
    {
        int rank = counts.Length;
        switch (layout.Index)
        {
            case Hdf5IndexKind.Single:
                Add(new long[rank], (layout.FilteredSingle ?? new Hdf5Chunk(0, plainBytes, 0)) with { Address = layout.Address });
                break;
            case Hdf5IndexKind.OldTree:
                foreach (Hdf5Cursor leaf in Hdf5Trees.Leaves(file, layout.Address, keyBytes: 8 + 8 * (rank + 1)))
                {
                    (long bytes, uint skipped, long[] corner) = (leaf.UInt32(), (uint)leaf.UInt32(), leaf.Many(rank, 8));
                    Add(ChunksIn(corner), new Hdf5Chunk(leaf.Skip(8).Address(), bytes, skipped));
                }

                break;
            case Hdf5IndexKind.Tree:
                foreach (Hdf5Cursor record in Hdf5Trees.Records(file, layout.Address))
                {
                    Hdf5Chunk chunk = Parse(record.Part(record.Remaining - 8 * rank));
                    Add(record.Many(rank, 8), chunk);
                }

                break;
            default:
                ReadList(file);
                break;
        }
    }

    /// <summary>These indices number the chunks within the greatest shape, with the unlimited axis moved to the front.</summary>
    private void ReadList(Hdf5Reader file)
    {
        long[] most = ChunksIn(dataset.MaxShape), place = new long[counts.Length];
        int slowest = Math.Max(0, Array.IndexOf(dataset.MaxShape, Hdf5Cursor.None));
        if (place.Length == 0 || most.Where((count, axis) => axis != slowest && count < Math.Max(1, counts[axis])).Any())
            throw UnusableFileException.Damaged("an array exceeds its greatest shape");

        if (layout.Index == Hdf5IndexKind.FixedArray)
        {
            Hdf5ChunkLists.ReadFixed(file, layout.Address, (number, entry) => AddNumbered(number, Parse(entry)));
        }
        else if (layout.Index == Hdf5IndexKind.ExtensibleArray)
        {
            Hdf5ChunkLists.ReadExtensible(file, layout.Address, (number, entry) => AddNumbered(number, Parse(entry)));
        }
        else
        {
            Int128 count = StoredArray.Count(most);
            file.RequireWithin(layout.Address, count * plainBytes);
            for (long number = 0; number < count; number++)
                AddNumbered(number, new Hdf5Chunk(layout.Address + number * plainBytes, plainBytes, 0));
        }

        void AddNumbered(long number, Hdf5Chunk chunk)
        {
            for (int axis = place.Length - 1; axis >= 0; axis--)
            {
                if (axis != slowest)
                    (number, place[axis]) = Math.DivRem(number, most[axis]);
            }

            place[slowest] = number;
            Add(place, chunk);
        }
    }

    /// <summary>An address; and where there are filters, a size in whatever room is left, and a mask.</summary>
    private Hdf5Chunk Parse(Hdf5Cursor entry) => entry.Address() is var address && entry.Remaining == 0
        ? new Hdf5Chunk(address, plainBytes, 0)
        : new Hdf5Chunk(address, entry.Unsigned(entry.Remaining - MaskBytes), (uint)entry.UInt32());

    private void Add(long[] place, Hdf5Chunk chunk)
    {
        long number = 0;
        for (int axis = 0; axis < place.Length; axis++)
        {
            if (place[axis] < 0 || place[axis] >= counts[axis])
                return;

            number += place[axis] * Strides[axis];
            if (layout.HasPlainEdges && (place[axis] + 1) * layout.ChunkShape[axis] > dataset.Shape[axis])
                chunk = chunk with { SkippedFilters = uint.MaxValue };
        }

        if (chunk.Address != Hdf5Cursor.None)
            chunks[number] = chunk;
    }

    private long[] ChunksIn(long[] shape)
    {
        long[] chunksIn = new long[shape.Length];
        for (int axis = 0; axis < shape.Length; axis++)
            chunksIn[axis] = shape[axis] <= 0 ? 0 : (shape[axis] - 1) / layout.ChunkShape[axis] + 1;
        return chunksIn;
    }
}
