using System.IO.Compression;

namespace LearnedGradient.IO;

/// <summary>NumPy's .npz files: zip archives of .npy files, small enough to read whole.</summary>
internal static class Npz
{
    private const int MaxMegabytes = 64;
    private const string Extension = ".npy";

    /// <summary>Reads every array, under the name that NumPy gives it.</summary>
    /// <exception cref="InvalidInputException">The archive is damaged or too large, or a value is not finite.</exception>
    public static IReadOnlyDictionary<string, NamedArray> ReadAll(string path)
    {
        using FileStream stream = InputFile.Open(path);
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read);
            ZipArchiveEntry[] entries =
                [.. archive.Entries.Where(entry => entry.FullName.EndsWith(Extension, StringComparison.Ordinal))];
            if (entries.Length == 0)
                throw new InvalidInputException(path, "The archive holds no arrays.", "Save them with numpy.savez.");
            if (entries.Sum(entry => (double)(ulong)entry.Length) > MaxMegabytes << 20)
                throw new InvalidInputException(path, $"The archive unpacks to over {MaxMegabytes} MB.", "Save fewer arrays.");

            var arrays = new Dictionary<string, NamedArray>();
            foreach (ZipArchiveEntry entry in entries)
            {
                string name = entry.FullName[..^Extension.Length];
                if (!arrays.TryAdd(name, ReadArray(Unpack(entry), $"{path}, array \"{name}\"")))
                    throw new InvalidInputException(path, $"Two arrays are named \"{name}\".", "Keep one of them.");
            }

            return arrays;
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
        return Crc32(bytes) == entry.Crc32 ? new MemoryStream(bytes) : throw new InvalidDataException("The checksum is wrong.");
    }

    private static uint Crc32(byte[] bytes)
    {
        const uint Polynomial = 0xEDB88320;
        uint remainder = uint.MaxValue;
        foreach (byte next in bytes)
        {
            remainder ^= next;
            for (int bit = 0; bit < 8; bit++)
                remainder = (remainder >> 1) ^ ((remainder & 1) * Polynomial);
        }

        return ~remainder;
    }

    private static NamedArray ReadArray(Stream stream, string source)
    {
        (NpyElement element, bool isFortranOrder, long[] shape) = NpyHeader.Read(stream, source);
        float[] values = new float[(int)StoredArray.Count(shape)];
        element.Read(stream, values);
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
