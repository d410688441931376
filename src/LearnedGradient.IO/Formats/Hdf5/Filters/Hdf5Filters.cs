namespace LearnedGradient.IO;

/// <summary>The filters that the chunks of a data set have passed through, and how to undo them.</summary>
internal sealed class Hdf5Filters
{
    private const int DeflateId = 1, ShuffleId = 2, Fletcher32Id = 3, ScaleOffsetId = 6;
    private const int LzfId = 32000, BloscId = 32001, Lz4Id = 32004, BitshuffleId = 32008, ZstandardId = 32015;
    private const int MostFilters = 32, FirstPluginId = 256;

    private readonly Filter[] filters;
    private readonly int chunkBytes;

    public Hdf5Filters(Hdf5Cursor message, int chunkBytes)
    {
        (int version, int count) = (message.Byte(), message.Byte());
        this.chunkBytes = chunkBytes;
        filters = count <= MostFilters ? new Filter[count] : throw UnusableFileException.Damaged("it lists too many filters");
        message.Skip(version == 1 ? 6 : 0);
        for (int i = 0; i < count; i++)
        {
            int id = message.UInt16(), nameBytes = version == 1 || id >= FirstPluginId ? message.UInt16() : 0;
            int[] settings = new int[message.Skip(2).UInt16()];
            filters[i] = new Filter(id, message.Text(nameBytes), settings);
            for (int setting = 0; setting < settings.Length; setting++)
                settings[setting] = (int)message.UInt32();
            message.Skip(version == 1 ? settings.Length % 2 * sizeof(uint) : 0);
        }
    }

    /// <summary>Room for a chunk at any stage: a checksum lengthens it, and so does packing noise.</summary>
    private int Room => chunkBytes + chunkBytes / 8 + 1024;

    /// <summary>Reads and unpacks a chunk. Only the <paramref name="wanted"/> bytes of the result are sure to be right.</summary>
    public Pooled<byte> Unpack(Hdf5Reader file, Hdf5Chunk chunk, Extent wanted)
    {
        int length = chunk.Bytes <= 4L * Room && chunk.Bytes <= Array.MaxLength ? (int)chunk.Bytes : throw WrongSize();
        Pooled<byte> current = new(Math.Max(length, Room)), spare = new(Room);
        try
        {
            file.Read(chunk.Address, current.Span[..length]);
            int last = int.TrailingZeroCount((int)~chunk.SkippedFilters);
            for (int i = filters.Length - 1; i >= 0; i--)
            {
                if ((chunk.SkippedFilters >> i & 1) != 0)
                    continue;

                if (filters[i].Id == Fletcher32Id)
                {
                    length = Fletcher32.Verify(current.Span[..length]);
                    continue;
                }

                length = Undo(filters[i], current.Span[..length], spare.Span, i == last ? wanted : new Extent(0, Room));
                (current, spare) = (spare, current);
            }

            return length == chunkBytes ? current : throw WrongSize();
        }
        catch
        {
            current.Dispose();
            throw;
        }
        finally
        {
            spare.Dispose();
        }
    }

    private static UnusableFileException WrongSize() => UnusableFileException.Damaged("a chunk has the wrong size");

    private int Undo(Filter filter, ReadOnlySpan<byte> packed, Span<byte> plain, Extent wanted) => filter.Id switch
    {
        // A small remainder is unpacked all the same, for the sake of the checksum that follows it.
        DeflateId when chunkBytes - wanted.End > 1 << 16 =>
            Codecs.InflateStart(packed, plain[..wanted.End]) == wanted.End ? chunkBytes : 0,
        DeflateId => Codecs.Inflate(packed, plain),
        ShuffleId => Shuffles.UndoBytes(packed, plain, filter.Setting(0)),
        ScaleOffsetId => ScaleOffset.Unpack(packed, plain, filter.Settings),
        LzfId => Lzf.Unpack(packed, plain),
        BloscId => Blosc.Unpack(packed, plain, wanted),
        Lz4Id => BlockFilters.UnpackLz4(packed, plain, wanted),
        BitshuffleId =>
            BlockFilters.UnpackBitshuffle(packed, plain, wanted, filter.Setting(2), filter.Setting(3), filter.Setting(4)),
        ZstandardId => Codecs.Zstandard(packed, plain),
        _ => throw new UnusableFileException(
            $"The data are packed by the HDF5 filter {filter}, which cannot be read.",
            "Rewrite them with h5repack -f GZIP=1 where that filter is installed."),
    };

    private sealed record Filter(int Id, string Name, int[] Settings)
    {
        public int Setting(int index) => index < Settings.Length ? Settings[index] : 0;

        /// <summary>A plugin's name may run on into an address to visit.</summary>
        public override string ToString() => Name.Length > 0 ? $"{Id} ({Name.Split(';')[0]})" : $"{Id}";
    }
}
