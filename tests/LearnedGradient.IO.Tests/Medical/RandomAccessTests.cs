using static LearnedGradient.IO.Tests.Medical.Samples;

namespace LearnedGradient.IO.Tests.Medical;

public sealed class RandomAccessTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void A_packed_volume_is_unpacked_once_for_each_window_however_many_threads_read_it(int runs)
    {
        const int Offset = 5, Slices = 10, RunBytes = 4;
        using var folder = new TempFolder();
        string path = folder.Put("a.gz", Gzip([.. Enumerable.Range(0, 200).Select(i => (byte)i)]));
        int passes = 0;
        var volume =
            new ForwardSlices(Open, Offset, Slices, runs, RunBytes, isPacked: true) { WindowBytes = 4 * runs * RunBytes };

        Parallel.For(0, 100, i =>
        {
            int slice = 7 * i % Slices;
            var expected = Enumerable.Range(0, runs * Slices * RunBytes).Where(at => at / RunBytes % Slices == slice);
            Assert.Equal(expected.Select(at => (byte)(Offset + at)), volume.ReadSlice(slice));
        });
        Assert.Equal(3, passes);

        ForwardReader Open()
        {
            Interlocked.Increment(ref passes);
            return new ForwardReader(path, Packing.Gzip);
        }
    }

    [Fact]
    public void The_cache_drops_what_was_used_longest_ago()
    {
        var cache = new LruCache<char>(budget: 25);
        string loaded = "";
        foreach (char key in "abacab")
            cache.GetOrLoad(key, 10, () => new byte[(loaded += key).Length]);
        Assert.Equal("abcb", loaded);
    }

    [Fact]
    public void The_cache_forgets_a_failure()
    {
        var cache = new LruCache<char>(budget: 25);
        Assert.Throws<IOException>(() => cache.GetOrLoad('a', 1, () => throw new IOException()));
        Assert.Equal([7], cache.GetOrLoad('a', 1, () => [7]));
    }
}
