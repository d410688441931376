namespace LearnedGradient.IO;

/// <summary>
/// The raw bytes of a stack of slices in a file, laid out as <c>[run, slice, byte]</c>. A slice that lies in one piece has
/// one run; a slice across the file's own planes has many.
/// </summary>
/// <remarks>
/// Packed files cannot seek and scattered slices take a pass over the whole file, so there a window of neighbouring slices is
/// read at once and cached. A usual head scan is one window; a volume of any size streams through, a window at a time.
/// </remarks>
internal sealed class ForwardSlices(Func<ForwardReader> open, long offset, int slices, int runs, int runBytes, bool isPacked)
{
    private static readonly LruCache<(ForwardSlices, int FirstSlice)> Windows = new(256 << 20);

    public int WindowBytes { get; init; } = 64 << 20;

    /// <summary>The position in the unpacked content just after the last slice.</summary>
    public long End => offset + (long)slices * SliceBytes;

    private int SliceBytes => runs * runBytes;

    public byte[] ReadSlice(int slice)
    {
        if (slices == 1 || (runs == 1 && !isPacked))
            return ReadWindow(slice, 1);

        int slicesPerWindow = Math.Max(1, WindowBytes / SliceBytes);
        int first = slice - slice % slicesPerWindow;
        int count = Math.Min(slicesPerWindow, slices - first);
        byte[] window = Windows.GetOrLoad((this, first), count * SliceBytes, () => ReadWindow(first, count));

        var bytes = new byte[SliceBytes];
        for (int run = 0; run < runs; run++)
            window.AsSpan((run * count + slice - first) * runBytes, runBytes).CopyTo(bytes.AsSpan(run * runBytes));
        return bytes;
    }

    private byte[] ReadWindow(int first, int count)
    {
        using ForwardReader reader = open();
        reader.RequireLength(End);
        var window = new byte[count * SliceBytes];
        for (int run = 0; run < runs; run++)
        {
            reader.SkipTo(offset + ((long)run * slices + first) * runBytes);
            reader.Read(window.AsSpan(run * count * runBytes, count * runBytes));
        }

        // Reading past the last slice is what makes gzip compare its checksum.
        if (isPacked)
            reader.ReadUpTo(stackalloc byte[1]);
        return window;
    }
}
