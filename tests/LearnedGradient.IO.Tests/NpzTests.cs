using System.IO.Compression;

namespace LearnedGradient.IO.Tests;

public sealed class NpzTests : IDisposable
{
    private static readonly byte[] Pair = NpyBytes.Of("<f4", "2,", NpyBytes.Floats(1.5f, -2));

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Optimal)]
    public void Reads_arrays_of_any_rank_into_C_order(CompressionLevel level)
    {
        var arrays = Read(Zip(
            level,
            ("scalar.npy", NpyBytes.Of(">i2", "", [1, 0])),
            ("empty.npy", NpyBytes.Of("<f4", "0, 3", [], fortranOrder: true)),
            ("kernel.npy", NpyBytes.Of("|u1", "2, 1, 3, 2", [0, 6, 2, 8, 4, 10, 1, 7, 3, 9, 5, 11], fortranOrder: true))));

        Assert.Empty(arrays["scalar"].Shape);
        Assert.Equal([256f], arrays["scalar"].Values);
        Assert.Empty(arrays["empty"].Values);
        Assert.Equal([2L, 1, 3, 2], arrays["kernel"].Shape);
        Assert.Equal([0f, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], arrays["kernel"].Values);
    }

    [Fact]
    public void Refuses_a_large_archive_before_unpacking_it()
    {
        byte[] half = new byte[33 << 20];
        byte[] archive = Zip(CompressionLevel.Optimal, ("a.npy", half), ("b.npy", half));
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains("over 64 MB", Assert.Throws<InvalidInputException>(() => Read(archive)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Fact]
    public void Names_the_array_at_fault()
    {
        string Refusal(params (string, byte[])[] entries) =>
            Assert.Throws<InvalidInputException>(() => Read(Zip(CompressionLevel.Optimal, entries))).Message;

        Assert.Contains("\"w\": The value at [1]", Refusal(("w.npy", NpyBytes.Of("<f4", "2,", NpyBytes.Floats(0, float.NaN)))));
        Assert.Contains("Two arrays are named \"w\"", Refusal(("w.npy", Pair), ("w.npy", Pair)));
        Assert.Contains("no arrays", Refusal(("notes.txt", Pair)));
    }

    [Theory]
    [InlineData(CompressionLevel.NoCompression)]
    [InlineData(CompressionLevel.Optimal)]
    public void Damage_never_changes_a_value_unnoticed(CompressionLevel level)
    {
        byte[] whole = Zip(level, ("w.npy", Pair));
        Damage.Truncate(whole, path => Npz.ReadAll(path));
        Damage.Scramble(whole, path => Assert.Equal([1.5f, -2], Npz.ReadAll(path).Values.Single().Values));
    }

    [ReferenceFact]
    public void Reads_the_weights_of_the_paper()
    {
        var weights = Npz.ReadAll(ReferenceData.PathOf("reference/weights/ellipses.npz"));
        Assert.Equal(13318, weights.Values.Sum(array => array.Values.Length));
        Assert.Equal([3L, 3, 8, 32], weights["w1"].Shape);
        Assert.Equal(-0.1208307, weights["w1"].Values[1], tolerance: 1e-7);
    }

    private static byte[] Zip(CompressionLevel level, params (string Name, byte[] Bytes)[] entries)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in entries)
            {
                using Stream entry = archive.CreateEntry(name, level).Open();
                entry.Write(bytes);
            }
        }

        return stream.ToArray();
    }

    private IReadOnlyDictionary<string, NamedArray> Read(byte[] archive)
    {
        File.WriteAllBytes(folder["arrays.npz"], archive);
        return Npz.ReadAll(folder["arrays.npz"]);
    }
}
