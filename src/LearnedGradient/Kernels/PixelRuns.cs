namespace LearnedGradient.Kernels;

/// <summary>The pixels of some images that a kernel works on: a run of columns in each row.</summary>
internal readonly struct PixelRuns(ArraySegment<Extent> runs, int rows)
{
    public Extent this[int image, int row] => runs[image * rows + row];

    public bool IsEmpty => IsEmptyIn(new(0, runs.Count));

    public static PixelRuns All(int images, int rows, int columns) =>
        new(Enumerable.Repeat(new Extent(0, columns), images * rows).ToArray(), rows);

    public bool IsEmptyIn(int image, Extent someRows) => IsEmptyIn(someRows.Shifted(image * rows));

    /// <summary>Those of some images.</summary>
    public PixelRuns Part(Extent images) => new(runs.Slice(images.First * rows, images.Count * rows), rows);

    /// <summary>With no pixels in the other images.</summary>
    public PixelRuns Only(Extent images)
    {
        var kept = new Extent[runs.Count];
        Extent lines = new Extent(images.First * rows, images.End * rows).Overlap(new(0, runs.Count));
        runs.AsSpan(lines.First, lines.Count).CopyTo(kept.AsSpan(lines.First));
        return new(kept, rows);
    }

    /// <summary>With the pixels within a margin in the same image, and in so many images on either side.</summary>
    public PixelRuns Widened(int margin, int columns, int images = 0)
    {
        const int RowsInTask = 64;
        (PixelRuns old, int height, int count) = (this, rows, runs.Count / rows);
        var wider = new Extent[runs.Count];
        Compute.For(Compute.DivideUp(wider.Length, RowsInTask), task =>
        {
            for (int line = task * RowsInTask; line < Math.Min(wider.Length, (task + 1) * RowsInTask); line++)
            {
                Extent near = Extent.Of(line / height, 1).Widened(images).Within(count);
                Extent band = Extent.Of(line % height, 1).Widened(margin).Within(height), all = new(columns, 0);
                for (int image = near.First; image < near.End; image++)
                {
                    for (int row = band.First; row < band.End; row++)
                        all = old[image, row].Count > 0 ? all.Span(old[image, row]) : all;
                }

                wider[line] = all.Count > 0 ? all.Widened(margin).Within(columns) : default;
            }
        });
        return new(wider, rows);
    }

    /// <summary>Zeroes the other pixels of images that lie so many floats apart.</summary>
    public unsafe void ClearOthers(float* images, nint stride, int columns)
    {
        (PixelRuns all, int height) = (this, rows);
        Compute.For(runs.Count / rows, image =>
        {
            for (int row = 0; row < height; row++)
            {
                var line = new Span<float>(images + image * stride + row * columns, columns);
                line[..all[image, row].First].Clear();
                line[all[image, row].End..].Clear();
            }
        });
    }

    private bool IsEmptyIn(Extent lines) => !runs.AsSpan(lines.First, lines.Count).ContainsAnyExcept(default(Extent));
}
