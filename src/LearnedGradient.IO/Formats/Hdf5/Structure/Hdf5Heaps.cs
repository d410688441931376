namespace LearnedGradient.IO;

/// <summary>The two simple heaps: the local one for names, and the global one for values of varying length.</summary>
internal static class Hdf5Heaps
{
    /// <summary>The content of a local heap, into which offsets point.</summary>
    public static Hdf5Cursor Local(Hdf5Reader file, long address)
    {
        Hdf5Cursor header = file.At(address, 8 + 2 * file.LengthSize + file.AddressSize).After("HEAP"u8).Skip(4);
        long length = header.Length();
        return file.At(header.Skip(file.LengthSize).Address(), length);
    }

    /// <summary>Reads the address of a global heap and an index, and gives that object; null if there is none.</summary>
    public static Hdf5Cursor? Global(Hdf5Reader file, Hdf5Cursor reference)
    {
        const int PrefixBytes = 16;
        (long address, long wanted) = (reference.Address(), reference.UInt32());
        if (address <= 0)
            return null;

        Hdf5Cursor heap = file.At(address, file.At(address, PrefixBytes).After("GCOL"u8).Skip(4).Length()).Skip(PrefixBytes);
        while (true)
        {
            Hdf5Cursor prefix = heap.Part(PrefixBytes);
            (int index, long length) = (prefix.UInt16(), prefix.Skip(6).Length());
            Hdf5Cursor content = heap.Part(length);
            if (index == wanted)
                return content;
            heap.Skip(-length & 7);
        }
    }
}
