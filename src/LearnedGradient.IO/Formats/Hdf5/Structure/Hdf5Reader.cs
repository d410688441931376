using Microsoft.Win32.SafeHandles;

namespace LearnedGradient.IO;

/// <summary>One open HDF5 file: its superblock, and its bytes by address. Any number of threads may read bytes at once.</summary>
internal sealed class Hdf5Reader : IDisposable
{
    private const int MostStructureBytes = 256 << 20, SuperblockBytes = 128;

    private readonly FileStream stream;
    private readonly SafeFileHandle handle;
    private readonly long origin, rootAddress;
    private readonly Dictionary<long, Hdf5Object> objects = [];

    /// <summary>Takes over the stream. <paramref name="family"/> opens the files that this one refers to.</summary>
    public Hdf5Reader(string path, FileStream stream, Hdf5Family family)
    {
        (Path, Family, this.stream, handle, Size) = (path, family, stream, stream.SafeFileHandle, stream.Length);

        // Addresses count from the superblock, which may follow a block of the user's own.
        long start = 0;
        while (start + Signature.Length <= Size && !At(start, Signature.Length).Bytes(Signature.Length).SequenceEqual(Signature))
            start = Math.Max(512, 2 * start);
        if (start + Signature.Length > Size)
            throw new UnusableFileException("This is not an HDF5 file.", "Copy it again.");

        (origin, Size) = (start, Size - start);
        Hdf5Cursor superblock = AtMost(0, SuperblockBytes).Skip(Signature.Length);
        int version = superblock.Byte();
        superblock.Skip(version < 2 ? 4 : 0);
        (AddressSize, LengthSize) = (superblock.Byte(), superblock.Byte());
        if (version > 3 || AddressSize is not (2 or 4 or 8) || LengthSize is not (2 or 4 or 8))
            throw Unsupported("an unknown kind of superblock");

        long statedOrigin = superblock.Skip(version switch { 0 => 9, 1 => 13, _ => 1 }).Address();
        if (superblock.Skip(AddressSize).Address() - statedOrigin > Size)
            throw UnusableFileException.CutShort();

        rootAddress = superblock.Skip(version < 2 ? AddressSize + LengthSize : 0).Address();
    }

    public string Path { get; }

    public Hdf5Family Family { get; }

    public long Size { get; }

    public int AddressSize { get; }

    public int LengthSize { get; }

    public Hdf5Object Root => Object(rootAddress);

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];

    public static UnusableFileException Unsupported(string what) =>
        new($"The file is damaged, or uses {what}, which cannot be read.", "Copy it again, or rewrite it with h5repack.");

    /// <summary>The group, data set or named type at an address; always the same instance.</summary>
    public Hdf5Object Object(long address) =>
        objects.TryGetValue(address, out Hdf5Object? known) ? known : objects[address] = new Hdf5Object(this, address);

    public Hdf5Cursor At(long address, long length)
    {
        RequireWithin(address, length);
        byte[] bytes = length <= MostStructureBytes ? new byte[length] : throw Unsupported("a description of over 256 MB");
        Read(address, bytes);
        return new Hdf5Cursor(this, bytes, address);
    }

    /// <summary>For a structure whose length shows only as it is read.</summary>
    public Hdf5Cursor AtMost(long address, int length) => At(address, Math.Clamp(Size - address, 1, length));

    public void Read(long address, Span<byte> bytes)
    {
        RequireWithin(address, bytes.Length);
        handle.ReadExactly(origin + address, bytes);
    }

    public void RequireWithin(long address, Int128 length)
    {
        if (address < 0 || length < 0 || length > Size - address)
            throw UnusableFileException.Damaged("it is cut short, or an address lies beyond its end");
    }

    public void Dispose() => stream.Dispose();
}
