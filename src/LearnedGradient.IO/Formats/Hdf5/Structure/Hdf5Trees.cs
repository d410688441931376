using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>Lists all that is in a B-tree, of either of HDF5's two kinds, in no particular order.</summary>
internal static class Hdf5Trees
{
    /// <summary>The entries of a version 1 tree, each a key and then the address that it stands for.</summary>
    public static IEnumerable<Hdf5Cursor> Leaves(Hdf5Reader file, long root, int keyBytes)
    {
        int prefixBytes = 8 + 2 * file.AddressSize, entryBytes = keyBytes + file.AddressSize;
        var walk = new Hdf5Walk(file);
        var nodes = new Queue<long>([root]);
        while (nodes.TryDequeue(out long address))
        {
            Hdf5Cursor prefix = walk.At(address, prefixBytes).After("TREE"u8).Skip(1);
            bool isLeaf = prefix.Byte() == 0;
            for (Hdf5Cursor node = walk.At(address + prefixBytes, (long)prefix.UInt16() * entryBytes); node.Remaining > 0;)
            {
                if (isLeaf)
                    yield return node.Part(entryBytes);
                else
                    nodes.Enqueue(node.Skip(keyBytes).Address());
            }
        }
    }

    /// <summary>The records of a version 2 tree.</summary>
    public static IEnumerable<Hdf5Cursor> Records(Hdf5Reader file, long address)
    {
        const int Overhead = 10, MostLevels = 16;
        Hdf5Cursor header = file.At(address, 18 + file.AddressSize).After("BTHD"u8).Skip(2);
        (long nodeBytes, int recordBytes, int height) = (header.UInt32(), header.UInt16(), header.UInt16());
        if (recordBytes == 0 || nodeBytes < Overhead + recordBytes || height > MostLevels)
            throw UnusableFileException.Damaged("an index has an impossible size");

        // A pointer to a child counts its records, and all those below it, each in as few bytes as could ever be needed.
        long mostBelow = (nodeBytes - Overhead) / recordBytes;
        int countBytes = BytesFor(mostBelow);
        int[] totalBytes = new int[height + 1];
        for (int level = 1; level <= height; level++)
        {
            int pointerBytes = file.AddressSize + countBytes + totalBytes[level - 1];
            long most = (nodeBytes - Overhead - pointerBytes) / (recordBytes + pointerBytes);
            mostBelow = (most + 1) * mostBelow + most;
            totalBytes[level] = BytesFor(mostBelow);
        }

        var walk = new Hdf5Walk(file);
        var nodes = new Queue<Node>([new Node(header.Skip(2).Address(), header.UInt16(), height)]);
        while (nodes.TryDequeue(out Node? next) && next.Address != Hdf5Cursor.None)
        {
            Hdf5Cursor node = walk.At(next.Address, nodeBytes).After(next.Level == 0 ? "BTLF"u8 : "BTIN"u8).Skip(2);
            for (int record = 0; record < next.Records; record++)
                yield return node.Part(recordBytes);
            for (int child = 0; next.Level > 0 && child <= next.Records; child++)
            {
                nodes.Enqueue(new Node(node.Address(), node.Unsigned(countBytes), next.Level - 1));
                node.Skip(totalBytes[next.Level - 1]);
            }
        }
    }

    /// <summary>The width that HDF5 gives a field whose values go up to <paramref name="most"/>.</summary>
    public static int BytesFor(long most) => BitOperations.Log2((ulong)most) / 8 + 1;

    private sealed record Node(long Address, long Records, int Level);
}
