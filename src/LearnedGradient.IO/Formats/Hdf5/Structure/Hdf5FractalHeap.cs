using System.Numerics;

namespace LearnedGradient.IO;

/// <summary>The heap in which an object keeps its links or attributes once there are many.</summary>
/// <remarks>Its space is a table of blocks. The first two rows have the smallest, and each later row doubles them.</remarks>
internal sealed class Hdf5FractalHeap
{
    private readonly Hdf5Reader file;
    private readonly int width, offsetBytes, lengthBytes;
    private readonly long smallestBlock, largestDirectBlock, root;
    private readonly bool isRootDirect;

    public Hdf5FractalHeap(Hdf5Reader file, long address)
    {
        this.file = file;
        Hdf5Cursor header = file.At(address, 22 + 12 * file.LengthSize + 3 * file.AddressSize).After("FRHP"u8).Skip(3);
        if (header.UInt16() != 0)
            throw Hdf5Reader.Unsupported("a compressed group");

        long largestObject = header.Skip(1).UInt32();
        width = header.Skip(10 * file.LengthSize + 2 * file.AddressSize).UInt16();
        (smallestBlock, largestDirectBlock, offsetBytes) = (header.Length(), header.Length(), (header.UInt16() + 7) / 8);
        lengthBytes = Math.Min((BitOperations.Log2((ulong)largestDirectBlock) + 7) / 8, Hdf5Trees.BytesFor(largestObject));
        (root, isRootDirect) = (header.Skip(2).Address(), header.UInt16() == 0);
        if (width < 2 || smallestBlock < 1 || smallestBlock > Math.Min(largestDirectBlock, int.MaxValue))
            throw UnusableFileException.Damaged("a heap has an impossible size");
    }

    /// <summary>The object that an identifier stands for, or null for one so large that it is kept elsewhere.</summary>
    public Hdf5Cursor? Find(Hdf5Cursor identifier)
    {
        const int Managed = 0, Tiny = 2;
        int first = identifier.Byte();
        if (first >> 4 != Managed)
            return first >> 4 == Tiny ? identifier.Part((first & 15) + 1) : null;

        (long offset, long length, long block) = (identifier.Unsigned(offsetBytes), identifier.Unsigned(lengthBytes), root);
        for (bool isDirect = isRootDirect; !isDirect;)
        {
            long smallestRows = offset / (width * smallestBlock);
            int row = smallestRows == 0 ? 0 : BitOperations.Log2((ulong)smallestRows) + 1;
            long size = smallestBlock << Math.Max(0, row - 1);
            (long column, offset) = Math.DivRem(offset - (row == 0 ? 0 : width * size), size);

            long entries = block + 5 + file.AddressSize + offsetBytes;
            file.At(block, 4).After("FHIB"u8);
            block = file.At(entries + (row * width + column) * file.AddressSize, file.AddressSize).Address();
            isDirect = size <= largestDirectBlock;
        }

        file.At(block, 4).After("FHDB"u8);
        return file.At(block + offset, length);
    }
}
