namespace LearnedGradient.IO;

/// <summary>Flat or dark frames, which give a mean reading for each cell of each slice.</summary>
internal sealed class CalibrationFrames : IDisposable
{
    // A handful of flats may be as many as a handful of views by chance.
    private const int MinViewsWithOwnFlats = 16;

    private readonly int count;
    private readonly string source;
    private readonly ISliceReader frames;
    private readonly StoredScan? file;
    private readonly bool isOneProjection;
    private Sinogram? projection;

    private CalibrationFrames(ISliceReader frames, StoredScan? file, string source, bool isOneProjection = false)
    {
        (this.frames, this.file, this.isOneProjection) = (frames, file, isOneProjection);
        int count = isOneProjection ? 1 : frames.Shape.Rows;
        (this.count, this.source) = (count, source);
    }

    public string Description => count == 1 ? $"one frame ({source})" : $"the mean of {count} frames ({source})";

    /// <summary>The description of flats, which may be one for each of so many views.</summary>
    public string DescribeFor(int views) => IsOnePerView(views) ? $"a frame for each view ({source})" : Description;

    /// <summary>The frames that an option names, or else those of the scan's own file, or else null.</summary>
    /// <exception cref="InvalidInputException">The frames do not fit the scan.</exception>
    public static CalibrationFrames? Open(
        string? path, CorrectionContext scan, Func<StoredScan, ISliceReader?> framesOf, string option)
    {
        if (FrameFiles.Of(path) is [_, _, ..] several)
            return Joined(several, scan, framesOf, option);

        path = FrameFiles.Of(path).SingleOrDefault();
        if (path is null || !scan.Options.HorizontalAxis)
            return Open(path, scan, framesOf, option, scan.Shape);

        // Frames from another file lie as the scan's projections did before they were turned.
        StackShape lying = scan.Shape with { Slices = scan.Shape.Columns, Columns = scan.Shape.Slices };
        CalibrationFrames stored = Open(path, scan, framesOf, option, lying)!;
        ISliceReader turned = stored.isOneProjection
            ? new TransposedReader(stored.frames)
            : HorizontalAxis.Transpose(stored.frames);
        return new(turned, stored.file, $"from {option}", stored.isOneProjection);
    }

    private static CalibrationFrames Joined(
        string[] paths, CorrectionContext scan, Func<StoredScan, ISliceReader?> framesOf, string option)
    {
        List<CalibrationFrames> parts = [];
        try
        {
            foreach (string path in paths)
                parts.Add(Open(path, scan, framesOf, option)!);
            var joined = new JoinedReader(
                [.. parts.Select(part => part.isOneProjection ? ScanFile.AsProjections(part.frames) : part.frames)], parts);
            return new(joined, new StoredScan("", joined, new()), $"from {paths.Length} files of {option}");
        }
        catch
        {
            parts.ForEach(part => part.Dispose());
            throw;
        }
    }

    private static CalibrationFrames? Open(
        string? path, CorrectionContext context, Func<StoredScan, ISliceReader?> framesOf, string option, StackShape scan)
    {
        // If the option names a whole scan, its frames are meant and not its views.
        (StoredScan stored, ScanNotes notes) = (context.Stored, context.Notes);
        StoredScan? file = path is null ? null : FrameFiles.Open(path, notes.Path, context.Options, scan);
        if ((file is null ? framesOf(stored) : framesOf(file) ?? file.Sinograms) is not { } frames)
            return null;

        string source = file is null ? GeometrySources.FromScan : $"from {option}";
        StackShape shape = frames.Shape;

        // Square frames lie as the scan's own array does.
        if (context.Raw.Rows is TransposedReader && shape.Rows == scan.Columns && shape.Slices == scan.Slices)
            return new(new TransposedReader(frames), file, source);

        // So does a stack of as many frames as rows.
        bool isViewFirst = context.Options.Projections && shape is { IsStack: true } && shape.Rows == scan.Slices
            && file is not null && frames is SliceReader { IsAsStored: true };
        if (shape.Columns == scan.Columns && shape.Slices == scan.Slices && !isViewFirst)
            return new(frames, file, source);
        if (shape.Columns == scan.Columns && shape.Rows == scan.Slices)
            return new(shape.IsStack ? ScanFile.AsProjections(frames) : frames, file, source, isOneProjection: !shape.IsStack);
        if (shape.Rows == scan.Columns && shape.Slices == scan.Slices)
            return new(new TransposedReader(frames), file, source);

        file?.Dispose();
        throw new InvalidInputException(
            path ?? notes.Path,
            $"The frames {source} are {shape}, which does not fit a scan of {scan}.",
            $"Give {option} frames with {scan.Columns} columns, and a row for each slice of the scan.");
    }

    /// <summary>A cell that is not finite in every frame gives NaN, and so a gap in each view.</summary>
    public float[] Mean(int slice)
    {
        if (isOneProjection)
            return (projection ??= frames.ReadWithGaps(0)).View(slice).ToArray();

        Sinogram all = frames.ReadWithGaps(slice);
        float[] mean = all.MeanView();
        foreach (int cell in Enumerable.Range(0, mean.Length).Where(cell => float.IsNaN(mean[cell])))
        {
            mean[cell] = Enumerable.Range(0, all.Views).Select(frame => all[frame, cell])
                .Where(float.IsFinite).DefaultIfEmpty(float.NaN).Average();
        }

        return mean;
    }

    /// <summary>If there is a flat for each view, takes a slice's transmission from their mean to each view's own.</summary>
    public void UseEachViewsOwn(int slice, Sinogram transmission, float[] mean, float[] dark)
    {
        if (!IsOnePerView(transmission.Views))
            return;

        float[] own = frames.ReadWithGaps(slice).Values, values = transmission.Values;
        for (int ray = 0; ray < values.Length; ray++)
        {
            int cell = ray % transmission.Cells;
            values[ray] *= own[ray] > dark[cell] ? (mean[cell] - dark[cell]) / (own[ray] - dark[cell]) : 0;
        }
    }

    public void Expect(Extent slices, long budgetBytes) => frames.Expect(isOneProjection ? new(0, 1) : slices, budgetBytes);

    public void Dispose()
    {
        if (file is not null && frames != file.Sinograms)
            frames.Dispose();
        file?.Dispose();
    }

    private bool IsOnePerView(int views) => count == views && views >= MinViewsWithOwnFlats;
}
