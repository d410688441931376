namespace LearnedGradient.IO;

/// <summary>Decides which slices of an array to unpack together, and keeps them.</summary>
/// <remarks>
/// A layer is a run of slices that are packed together. With a chunk or a file for each projection, all slices are one layer.
/// </remarks>
/// <param name="array">The array, which stays its owner's.</param>
/// <param name="sliceAxis">The stored axis that counts the slices.</param>
/// <param name="blockBytes">The most to keep of slices that were not announced.</param>
internal sealed class SliceCache(NumericArray array, int sliceAxis, long blockBytes = SliceCache.DefaultBlockBytes) : IDisposable
{
    public const int DefaultBlockBytes = 256 << 20;

    /// <summary>So much gives a thread enough to do. Reading further ahead gains nothing.</summary>
    private const long BytesPerThread = 32 << 20;

    /// <summary>A layer this small is no dearer to keep than one slice of it.</summary>
    private const long TrivialBytes = 8 << 20;

    private readonly Regrouping source = new(array, sliceAxis);

    private readonly Dictionary<int, float[]> preloaded = [];

    // The earlier block stays while there is room, for callers that step back a little.
    private SliceBlock? latest, earlier;
    private Extent expected;
    private long budget = long.MaxValue;

    /// <inheritdoc cref="ISliceReader.Expect"/>
    public void Expect(Extent slices, long budgetBytes)
    {
        (expected, budget) = (slices.Intersect(array.Whole[sliceAxis]), Math.Max(0, budgetBytes));

        // A block that holds only some of a layer's expected slices would have that layer unpacked again for the rest.
        Release(ref earlier);
        if (latest is not null && (latest.Bytes > budget || latest.Slices.Intersect(expected) != expected))
            Release(ref latest);
    }

    /// <summary>Where the slices are rows of packed projections, takes them all in one pass over the file.</summary>
    public void Preload(int[] slices)
    {
        Extent rows = new Extent(slices.Min(), slices.Max() + 1);
        if (sliceAxis != 1 || slices.Length < 2 || slices.All(slice => expected.Contains(slice))
            || array.PackedWith(1, rows.First).End < rows.End)
            return;

        (Box whole, int cells) = (array.Whole, array.Whole.Columns.Count);
        Dictionary<int, float[]> loaded =
            slices.Distinct().ToDictionary(slice => slice, _ => new float[whole.Pages.Count * cells]);
        int pagesAtOnce = (int)Math.Clamp(BytesPerThread / sizeof(float) / ((long)rows.Count * cells), 1, array.ReadTogether(0));
        Extent[] parts = [.. whole.Pages.CutEvery(pagesAtOnce)];
        Compute.For(array.IsConcurrent ? parts.Length : 1, task =>
        {
            IEnumerable<Box> boxes =
                (array.IsConcurrent ? [parts[task]] : parts).Select(pages => whole with { Pages = pages, Rows = rows });
            foreach (Box box in boxes)
            {
                using var values = new Pooled<float>(box.Length);
                array.Read(box, values.Memory);
                for (int page = box.Pages.First; page < box.Pages.End; page++)
                {
                    foreach ((int slice, float[] target) in loaded)
                        values.Span.Slice(box.IndexOf(page, slice, 0), cells).CopyTo(target.AsSpan(page * cells));
                }
            }
        });
        foreach ((int slice, float[] values) in loaded)
            preloaded[slice] = values;
    }

    /// <summary>Gives a slice in stored order.</summary>
    public void Read(int slice, Span<float> values)
    {
        if (preloaded.TryGetValue(slice, out float[]? kept))
        {
            kept.CopyTo(values);
            return;
        }

        SliceBlock block =
            latest?.Slices.Contains(slice) == true ? latest
            : earlier?.Slices.Contains(slice) == true ? earlier
            : expected.Contains(slice) ? LoadExpected(slice)
            : LoadUnexpected(slice);
        block.Read(slice, values);
    }

    public void Dispose()
    {
        Release(ref latest);
        Release(ref earlier);
    }

    private static void Release(ref SliceBlock? block)
    {
        block?.Dispose();
        block = null;
    }

    private SliceBlock LoadExpected(int slice)
    {
        long enough = BytesPerThread * Compute.Threads;
        Extent rest = new Extent(array.PackedWith(sliceAxis, slice).Intersect(expected).First, expected.End);
        Extent slices = source.Run(sliceAxis, rest, Math.Min(budget / 2, enough) / source.SliceBytes).Span(Extent.Of(slice, 1));
        long bytes = slices.Count * source.SliceBytes;
        bool spills = bytes > budget && slices.Count > 1;

        Release(ref earlier);
        if (latest?.Bytes > 0 && latest.Bytes + bytes > budget)
            Release(ref latest);
        (earlier, latest) = (latest, null);
        return latest = spills
            ? SliceBlock.OnDisk(source, slices, bandBytes: Math.Min(budget, enough))
            : SliceBlock.InMemory(source, slices);
    }

    /// <summary>The first slice asked for may well be the only one. After that, its neighbours are likely to follow.</summary>
    private SliceBlock LoadUnexpected(int slice)
    {
        // A caller that walks on outside the expected slices has changed its plan, and must not pay for each slice alone.
        if (earlier?.Slices is { Count: 1 } glance && !expected.Contains(glance.First) && Math.Abs(glance.First - slice) == 1)
            expected = default;

        Extent layer = array.PackedWith(sliceAxis, slice);
        bool isOneOff = expected.Count > 0 || (latest is null && layer.Count * source.SliceBytes > TrivialBytes);
        int affordable = isOneOff ? 1 : (int)Math.Clamp(Math.Min(blockBytes, budget) / source.SliceBytes, 1, layer.Count);
        Extent slices = Extent.Of(slice - (slice - layer.First) % affordable, affordable).Intersect(layer);

        // A glance outside the expected slices must not cost their block.
        Release(ref earlier);
        if (expected.Count > 0)
            return earlier = SliceBlock.InMemory(source, slices);

        Release(ref latest);
        return latest = SliceBlock.InMemory(source, slices);
    }
}
