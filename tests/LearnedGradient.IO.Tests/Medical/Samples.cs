using System.IO.Compression;

namespace LearnedGradient.IO.Tests.Medical;

/// <summary>Small things that the writers and tests share.</summary>
internal static class Samples
{
    public static byte[] Bytes(long value, int size, bool isBigEndian) =>
        [.. Enumerable.Range(0, size).Select(i => (byte)(value >> 8 * (isBigEndian ? size - 1 - i : i)))];

    public static byte[] Gzip(byte[] bytes) => Pack(bytes, stream => new GZipStream(stream, CompressionLevel.Optimal));

    public static byte[] Pack(byte[] bytes, Func<Stream, Stream> packer)
    {
        using var packed = new MemoryStream();
        using (Stream stream = packer(packed))
            stream.Write(bytes);
        return packed.ToArray();
    }

    /// <summary>Noise of every magnitude, with runs, and with the jump of 32768 that lossless JPEG treats apart.</summary>
    public static int[] Pixels(int count, int seed = 1)
    {
        var random = new Random(seed);
        return [0, 32768, 65535, 7, 7, 7, .. Enumerable.Range(6, count - 6).Select(_ => random.Next(2 << random.Next(16)))];
    }

    public static float[] Floats(IEnumerable<int> values) => [.. values.Select(value => (float)value)];

    public static string Put(this TempFolder folder, string name, byte[] bytes)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(folder[name]));
        File.WriteAllBytes(folder[name], bytes);
        return folder[name];
    }

    public static IReadOnlyList<CtSlice> ScanQuietly(string path) => CtCatalog.Scan(path, Assert.Fail);

    public static string Refusal(string path) => Assert.Throws<InvalidInputException>(() => ScanQuietly(path)).Message;
}
