using static LearnedGradient.IO.Tests.Hdf5Fixtures;
using static LearnedGradient.IO.Tests.ScanAssert;

namespace LearnedGradient.IO.Tests;

public sealed class Hdf5FilterTests
{
    public static TheoryData<string> Filters =>
    [
        "gzip", "checksum", "lzf", "scaled_integers", "scaled_floats", "lz4", "lz4_stored", "zstd",
        "bitshuffle", "bitshuffle_lz4", "bitshuffle_zstd",
        "blosc_blosclz", "blosc_lz4", "blosc_lz4hc", "blosc_zlib", "blosc_zstd", "blosc_stored",
        "skips_first", "skips_second",
    ];

    [Theory]
    [MemberData(nameof(Filters))]
    public void A_filter_is_undone_for_the_whole_chunk_or_for_any_row(string name)
    {
        using (StoredScan scan = Open("filters.h5", name))
            IsRamp(scan.Sinograms, 3, 37, 29);

        // Backwards, so that no row is found in a buffer that an earlier read left behind.
        using ArrayArchive archive = Hdf5File.Open(PathOf("filters.h5"), isMatlab: false);
        float[] values = new float[29];
        for (int row = 3 * 37 - 1; row >= 0; row--)
        {
            archive.Find("", "large_gzip").Read<float>(new Box(new(0, 1), new(0, 1), new(0, 29)), values);
            archive.Find("", name).Read<float>(new Box(Extent.Of(row / 37, 1), Extent.Of(row % 37, 1), new(0, 29)), values);
            Assert.Equal(Enumerable.Range(row / 37 * 1000 + row % 37 * 30, 29).Select(value => (float)value), values);
        }
    }

    [Theory]
    [InlineData("large_gzip")]
    [InlineData("large_blosc")]
    public void A_large_chunk_gives_its_first_middle_and_last_row(string name)
    {
        using ArrayArchive archive = Hdf5File.Open(PathOf("filters.h5"), isMatlab: false);
        float[] values = new float[500];
        foreach (int row in new[] { 0, 131, 299 })
        {
            archive.Find("", name).Read<float>(new Box(new(0, 1), Extent.Of(row, 1), new(0, 500)), values);
            Assert.Equal(Enumerable.Range(row % 20 * 500, 500).Select(place => (float)(place * place % 251)), values);
        }
    }

    [Theory]
    [InlineData("bzip2", "filter 307 (")]
    [InlineData("blosc_snappy", "Blosc with Snappy")]
    public void An_unknown_filter_is_named(string name, string message) =>
        Assert.Contains(message, Refusal(PathOf("filters.h5"), name));

    [Theory]
    [InlineData("checksum", "fails its checksum")]
    [InlineData("skips_first", "damaged")]
    public void A_changed_bit_is_noticed_where_there_is_a_checksum(string name, string message)
    {
        using var folder = new TempFolder();
        using var family = new Hdf5Family();
        Hdf5Chunk chunk = ChunkOf(family.Open(PathOf("filters.h5")), name).Chunk;
        byte[] bytes = File.ReadAllBytes(PathOf("filters.h5"));
        bytes[chunk.Address + chunk.Bytes - 1] ^= 1;
        File.WriteAllBytes(folder["changed.h5"], bytes);
        Assert.Contains(message, Refusal(folder["changed.h5"], name));
    }

    [Theory]
    [MemberData(nameof(Filters))]
    [InlineData("large_blosc")]
    public void A_damaged_chunk_gives_a_result_or_a_message(string name)
    {
        using var folder = new TempFolder();
        File.Copy(PathOf("filters.h5"), folder["fuzzed.h5"]);
        using var writer = File.OpenHandle(folder["fuzzed.h5"], FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
        using var family = new Hdf5Family();
        using var file = new Hdf5Reader("fuzzed.h5", new FileStream(writer, FileAccess.Read), family);
        (Hdf5Filters filters, Hdf5Chunk chunk, int plainBytes) = ChunkOf(file, name);
        byte[] whole = file.At(chunk.Address, chunk.Bytes).Bytes(chunk.Bytes).ToArray();

        var random = new Random(1);
        int refusals = 0;
        for (int trial = 0; trial < 1500; trial++)
        {
            // Every other trial aims at the header, where the sizes are, and every fifth cuts the chunk short.
            byte[] bytes = [.. whole];
            for (int change = 0; change <= trial % 3; change++)
                bytes[random.Next(trial % 2 == 0 ? 24 : bytes.Length)] = (byte)(random.Next(4) == 0 ? 255 : random.Next(256));
            RandomAccess.Write(writer, bytes, chunk.Address);

            Hdf5Chunk damaged = trial % 5 == 0 ? chunk with { Bytes = random.Next(bytes.Length) } : chunk;
            Exception error = Record.Exception(() => filters.Unpack(file, damaged, new Extent(0, plainBytes)).Dispose());
            Assert.True(error is null or InvalidDataException or UnusableFileException, $"Trial {trial}: {error}");
            refusals += error is null ? 0 : 1;
        }

        Assert.InRange(refusals, 250, 1500);
    }

    private static (Hdf5Filters Filters, Hdf5Chunk Chunk, int PlainBytes) ChunkOf(Hdf5Reader file, string name)
    {
        Hdf5Dataset dataset = Hdf5Dataset.Of(Hdf5Link.Find(file.Root, name));
        Assert.True(new Hdf5ChunkIndex(dataset, Hdf5Layout.Of(dataset)).TryFind(0, out Hdf5Chunk chunk));
        int plainBytes = (int)StoredArray.Count(dataset.Shape) * dataset.Element.Size;
        return (new Hdf5Filters(dataset.Header.Required(Hdf5MessageKind.Filters), plainBytes), chunk, plainBytes);
    }
}
