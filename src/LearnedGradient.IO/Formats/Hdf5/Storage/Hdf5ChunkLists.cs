using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The two indices that are lists with an entry for each chunk: the fixed array and the extensible array.</summary>
internal sealed class Hdf5ChunkLists
{
    private const int ChecksumBytes = 4, MostPageBits = 30;

    private readonly Hdf5Walk walk;
    private readonly int entryBytes;
    private readonly long pageLength;
    private readonly Action<long, Hdf5Cursor> visit;

    private Hdf5ChunkLists(Hdf5Reader file, int entryBytes, int pageBits, Action<long, Hdf5Cursor> visit)
    {
        if (entryBytes < file.AddressSize || pageBits > MostPageBits)
            throw Impossible();
        (walk, this.entryBytes, pageLength, this.visit) = (new Hdf5Walk(file), entryBytes, 1L << pageBits, visit);
    }

    /// <summary>Visits each entry with its number.</summary>
    public static void ReadFixed(Hdf5Reader file, long address, Action<long, Hdf5Cursor> visit)
    {
        Hdf5Cursor header = file.At(address, 8 + file.LengthSize + file.AddressSize).After("FAHD"u8).Skip(2);
        var list = new Hdf5ChunkLists(file, entryBytes: header.Byte(), pageBits: header.Byte(), visit);
        (long length, long block) = (header.Length(), header.Address());
        if (block == Hdf5Cursor.None)
            return;

        long content = list.ContentOf(block, "FADB"u8, file.AddressSize), markBytes = (list.PagesIn(length) + 7) / 8;
        ReadOnlySpan<byte> marks = file.At(content, markBytes).Bytes(markBytes);
        if (marks.IsEmpty)
            list.ReadEntries(content, first: 0, length);
        else
            list.ReadPages(content + markBytes + ChecksumBytes, first: 0, length, marks, firstMark: 0);
    }

    /// <summary>Visits each entry with its number.</summary>
    /// <remarks>
    /// The first few lie in the index block. The others lie in tiers of blocks, whose number and length double in turn. The
    /// index block points to the blocks of the first tiers, and to a list of the blocks of each later tier.
    /// </remarks>
    public static void ReadExtensible(Hdf5Reader file, long address, Action<long, Hdf5Cursor> visit)
    {
        Hdf5Cursor header = file.At(address, 12 + 6 * file.LengthSize + file.AddressSize).After("EAHD"u8).Skip(2);
        (int entryBytes, int numberBits, int inIndex) = (header.Byte(), header.Byte(), header.Byte());
        (int shortestBlock, int fewestBlocks) = (header.Byte(), header.Byte());
        var list = new Hdf5ChunkLists(file, entryBytes, pageBits: header.Byte(), visit);
        long index = header.Skip(6 * file.LengthSize).Address();
        if (numberBits > 60 || !BitOperations.IsPow2(shortestBlock) || !BitOperations.IsPow2(fewestBlocks))
            throw Impossible();
        if (index == Hdf5Cursor.None)
            return;

        long content = list.ContentOf(index, "EAIB"u8, file.AddressSize);
        list.ReadEntries(content, first: 0, inIndex);

        int tiers = 1 + numberBits - int.Log2(shortestBlock), directTiers = 2 * int.Log2(fewestBlocks);
        int ownerAndOffset = file.AddressSize + (numberBits + 7) / 8;
        Hdf5Cursor pointers =
            file.At(content + inIndex * entryBytes, (2 * (fewestBlocks - 1) + tiers - directTiers) * file.AddressSize);
        for (int tier = 0; tier < tiers; tier++)
        {
            (long blocks, long length) = (1L << (tier / 2), (long)shortestBlock << ((tier + 1) / 2));
            long pages = list.PagesIn(length), markBytes = blocks * ((pages + 7) / 8);
            Hdf5Cursor addresses = pointers;
            ReadOnlySpan<byte> marks = [];
            if (tier >= directTiers)
            {
                if (pointers.Address() is var tierAddress && tierAddress == Hdf5Cursor.None)
                    continue;

                long tierContent = list.ContentOf(tierAddress, "EASB"u8, ownerAndOffset);
                addresses = list.walk.At(tierContent, markBytes + blocks * file.AddressSize);
                marks = addresses.Bytes(markBytes);
            }

            for (long block = 0; block < blocks; block++)
            {
                if (addresses.Address() is var blockAddress && blockAddress == Hdf5Cursor.None)
                    continue;

                long first = inIndex + shortestBlock * ((1L << tier) - 1) + block * length;
                long entries = list.ContentOf(blockAddress, "EADB"u8, ownerAndOffset);
                if (pages == 0)
                    list.ReadEntries(entries, first, length);
                else
                    list.ReadPages(entries + ChecksumBytes, first, length, marks, firstMark: block * pages);
            }
        }
    }

    private static UnusableFileException Impossible() => UnusableFileException.Damaged("an index has an impossible size");

    /// <summary>A block that would fit one page has none.</summary>
    private long PagesIn(long length) => length > pageLength ? (length - 1) / pageLength + 1 : 0;

    /// <summary>Checks a block's signature, and passes over its version, its kind and so many more bytes.</summary>
    private long ContentOf(long block, ReadOnlySpan<byte> signature, int more) =>
        walk.At(block, signature.Length).After(signature).Here + 2 + more;

    /// <summary>A page exists only if its mark is set. The marks run from the highest bit of each byte.</summary>
    private void ReadPages(long address, long first, long length, ReadOnlySpan<byte> marks, long firstMark)
    {
        for (long page = 0, mark = firstMark; page < PagesIn(length); page++, mark++)
        {
            if (mark / 8 >= marks.Length || (marks[(int)(mark / 8)] & 0x80 >> (int)(mark % 8)) != 0)
            {
                long done = page * pageLength, start = address + done * entryBytes + page * ChecksumBytes;
                ReadEntries(start, first + done, Math.Min(pageLength, length - done));
            }
        }
    }

    private void ReadEntries(long address, long first, long count)
    {
        Hdf5Cursor entries = walk.At(address, count * entryBytes);
        for (long i = 0; i < count; i++)
            visit(first + i, entries.Part(entryBytes));
    }
}
