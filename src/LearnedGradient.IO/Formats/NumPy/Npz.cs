using System.IO.Compression;

namespace LearnedGradient.IO;

/// <summary>NumPy's .npz files: zip archives of .npy files.</summary>
internal static class Npz
{
    private const int MaxMegabytes = 64;
    private const string Extension = ".npy";

    /// <summary>Reads every array of a small archive, under the name that NumPy gives it.</summary>
    /// <exception cref="InvalidInputException">The archive is damaged or too large, or a value is not finite.</exception>
    public static IReadOnlyDictionary<string, NamedArray> ReadAll(string path) => Guard(path, () =>
    {
        using FileStream stream = InputFile.Open(path);
        using var archive = new ZipArchive(stream, ZipArchiveMode.Read);
        Dictionary<string, ZipArchiveEntry> entries = ArrayEntries(path, archive);
        if (entries.Values.Sum(entry => (double)(ulong)entry.Length) > MaxMegabytes << 20)
            throw new InvalidInputException(path, $"The archive unpacks to over {MaxMegabytes} MB.", "Save fewer arrays.");

        return entries.ToDictionary(entry => entry.Key, entry => ReadArray(Unpack(entry.Value), Source(path, entry.Key)));
    });

    /// <summary>Lists the arrays of real numbers in an archive of any size, to be read in parts.</summary>
    /// <exception cref="InvalidInputException">The archive is damaged, or holds no such array.</exception>
    public static ArrayArchive Open(string path) => Guard(path, () => Decoding.HandOver(InputFile.Open(path), file =>
    {
        List<NumericArray> arrays = [];
        foreach ((string name, ZipArchiveEntry entry) in ArrayEntries(path, new ZipArchive(file, ZipArchiveMode.Read)))
        {
            if ((ulong)entry.Length > (ulong)(file.Length * RewindingStream.BestDeflateRatio))
                throw new InvalidDataException("The entry cannot be as long as it claims.");

            using var stream = new RewindingStream(entry.Open, entry.Length);
            if (NpyHeader.ReadIfReal(stream, Source(path, name)) is not { } header)
                continue;

            // Reading in parts passes the checksum by, so only what is too large to unpack at once is read so.
            bool isLarge = entry.Length > MaxMegabytes << 20;
            Stream OpenEntry() => isLarge ? new RewindingStream(entry.Open, entry.Length) : Guard(path, () => Unpack(entry));
            arrays.Add(header.Locate(path, OpenEntry, stream.Position, name, isLarge && entry.CompressedLength != entry.Length));
        }

        return new ArrayArchive(path, "NumPy .npz", arrays, file);
    }));

    private static string Source(string path, string name) => $"{path}, array \"{name}\"";

    private static Dictionary<string, ZipArchiveEntry> ArrayEntries(string path, ZipArchive archive)
    {
        Dictionary<string, ZipArchiveEntry> entries = [];
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            if (!entry.FullName.EndsWith(Extension, StringComparison.Ordinal))
                continue;

            string name = entry.FullName[..^Extension.Length];
            if (!entries.TryAdd(name, entry))
                throw new InvalidInputException(path, $"Two arrays are named \"{name}\".", "Keep one of them.");
        }

        return entries.Count > 0 ? entries : throw new InvalidInputException(
            path, "The zip archive holds no arrays.", "Use numpy.savez, save a spreadsheet as CSV, or unpack the archive.");
    }

    private static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is InvalidDataException or IOException or NotSupportedException or ArgumentException)
        {
            throw new InvalidInputException(
                path, "This is not a .npz archive, or it is damaged.", "Copy it again, or save it with numpy.savez.", error);
        }
    }

    private static MemoryStream Unpack(ZipArchiveEntry entry)
    {
        byte[] bytes = new byte[entry.Length];
        using Stream packed = entry.Open();
        packed.ReadExactly(bytes);

        // ZipArchive does not check this, and a damaged weight would pass unnoticed.
        return Crc32.Extend(0, bytes) == entry.Crc32
            ? new MemoryStream(bytes)
            : throw new InvalidDataException("The checksum is wrong.");
    }

    private static NamedArray ReadArray(Stream stream, string source)
    {
        (ElementType element, bool isFortranOrder, long[] shape) = NpyHeader.Read(stream, source);
        float[] values = new float[(int)StoredArray.Count(shape)];
        element.Read<float>(stream, values);
        if (isFortranOrder)
            values = ToCOrder(values, shape);
        StoredArray.RequireFinite(source, shape, values);
        return new NamedArray(shape, values);
    }

    private static float[] ToCOrder(float[] fortranOrder, long[] shape)
    {
        float[] values = new float[fortranOrder.Length];
        for (int source = 0; source < values.Length; source++)
        {
            // The axis that runs fastest in the source runs slowest in the target.
            long rest = source, target = 0;
            foreach (long length in shape)
                (rest, target) = (rest / length, target * length + rest % length);
            values[target] = fortranOrder[source];
        }

        return values;
    }
}
