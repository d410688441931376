namespace LearnedGradient.IO;

/// <summary>
/// A scan's values as <c>[detector row, view, cell]</c>, before any is corrected, and all that is stated of them.
/// </summary>
/// <param name="Stored">The file.</param>
/// <param name="Rows">Its sinograms, the right way round.</param>
/// <param name="Chosen">The rows that are to be read.</param>
/// <param name="SampleRow">The row from which what holds for all is worked out.</param>
/// <param name="Sample">Its values.</param>
/// <param name="Sources">The options, and what the files state.</param>
/// <param name="MayBeTransposed">Whether the user was warned that the array looks transposed.</param>
internal sealed record RawStack(
    StoredScan Stored, ISliceReader Rows, Extent Chosen, int SampleRow, Sinogram Sample, GeometrySources Sources,
    bool MayBeTransposed)
{
    /// <summary>The geometry that <see cref="GeometrySources.Vectors"/> give on this detector, if there are any.</summary>
    public VectorGeometry? Vectors { get; private init; }

    /// <summary>Whether each row sees the same part of the object in every view, as many corrections assume.</summary>
    public bool HasSinograms =>
        Vectors?.Orbit.HasSinograms ?? (Sources.HelicalPitch?.Value ?? 0, Sources.Laminography?.Value ?? 0) == (0, 0);

    /// <summary>Whether a stack's roll is to be looked for. A geometry file that states none says that there is none.</summary>
    public static bool FitsRoll(GeometrySources sources) =>
        sources.Options.RollDegrees is { } roll ? roll.Value is null : sources.Whole is null || sources.Options.FindsCenter;

    /// <summary>With a budget, all the chosen rows will be read next.</summary>
    public static RawStack Arrange(StoredScan stored, ScanOptions options, long? readingBudget, ScanNotes notes)
    {
        notes.Record("File", stored.Description);
        notes.Warnings.AddRange(stored.Warnings);
        var sources = new GeometrySources(options, stored, notes);
        bool swaps = options is { Projections: true, HorizontalAxis: false }
            || Orientation.HasViewsFirst(stored.Sinograms.Shape, sources, notes);
        return Arrange(stored, swaps, sources, readingBudget, notes);
    }

    /// <summary>One row, with NaN for what is not finite. Any threads may read at once.</summary>
    public Sinogram Read(int row)
    {
        lock (Stored)
            return Rows.ReadWithGaps(row);
    }

    private static RawStack Arrange(StoredScan stored, bool swaps, GeometrySources sources, long? readingBudget, ScanNotes notes)
    {
        ScanOptions options = sources.Options;
        ISliceReader array = swaps ? ScanFile.AsProjections(stored.Sinograms) : stored.Sinograms;

        // The slices of a volume are not its rows, and its calibration reads rows from all over the detector.
        (Range? part, long? budget) =
            sources.IsVolume ? (null, readingBudget ?? SliceCache.DefaultBlockBytes) : (options.Slices, readingBudget);
        int[] rows = Require.Within(part ?? Range.All, array.Shape.Slices, "slices (ScanOptions.Slices)");
        var chosen = Extent.Of(rows[0], rows.Length);

        // One pass over a packed file serves both the examination and the run.
        if (budget is { } bytes)
            array.Expect(chosen, bytes);
        array.Preload(
        [
            array.Shape.Slices / 2,
            .. FitsRoll(sources) ? AxisCalibration.GlancedRows(array.Shape.Slices) : [],
            .. rows.Length == 1 ? rows : [],
        ]);

        (int sampleRow, Sinogram sample) = Examined(array, chosen);
        if (!swaps && Orientation.HasProjectionPages(array, sample.Filled(), sources, notes))
            return Arrange(stored, swaps: true, sources, readingBudget, notes);

        var layout = Orientation.Decide(array.Shape, sample.Filled(), sources, notes);
        RawStack stack = layout.IsTransposed
            ? new(stored, new TransposedReader(array), chosen, sampleRow, sample.Transposed(), layout.Sources, layout.IsDoubted)
            : new(stored, array, chosen, sampleRow, sample, layout.Sources, layout.IsDoubted);
        stack.Describe(notes);
        if (array is SliceReader { IsAsStored: true } && stack.Sources.Views is null
            && array.Shape.Slices > stack.Rows.Shape.Rows)
            notes.Warn("There are more slices than views. If the stack is [view, row, column], add ScanOptions.Projections.");
        return stack with { Vectors = stack.BuildVectors() };
    }

    /// <summary>The middle of the whole stack if it will do, so that the choice of slices does not change a slice.</summary>
    private static (int Row, Sinogram Values) Examined(ISliceReader array, Extent chosen)
    {
        (int middle, int own) = (array.Shape.Slices / 2, chosen.First + chosen.Count / 2);
        try
        {
            Sinogram sample = array.ReadWithGaps(middle);
            if (BesideDeadRow(array, middle, sample) is { } beside)
                return beside;
            if (middle == own || sample.Filled().ShowsObject())
                return (middle, sample);
        }
        catch (InvalidInputException) when (!chosen.Contains(middle))
        {
            // Damage to a slice that was not asked for should not stop the others.
        }

        return (own, array.ReadWithGaps(own));
    }

    /// <summary>
    /// The nearest row that shows the object, if this one shows nothing and those on both sides of it are alike.
    /// </summary>
    private static (int Row, Sinogram Values)? BesideDeadRow(ISliceReader array, int row, Sinogram values)
    {
        (int Row, Sinogram Values)? Nearest(int direction) => Enumerable.Range(1, DeadPixels.Reach)
            .Select(distance => row + direction * distance).Where(other => other >= 0 && other < array.Shape.Slices)
            .Select(other => ((int Row, Sinogram Values)?)(other, array.ReadWithGaps(other)))
            .FirstOrDefault(other => other!.Value.Values.Filled().ShowsObject());
        return !values.Filled().ShowsObject() && Nearest(1) is { } after && Nearest(-1) is { } before
            && DeadPixels.AreNeighbours(before.Values, after.Values) ? after : null;
    }

    private VectorGeometry? BuildVectors()
    {
        if (Sources.Vectors is not { } vectors)
            return null;

        try
        {
            // The volume is chosen later, so a point stands in for it.
            (StackShape shape, var point) = (Rows.Shape, new VolumeGrid(1, 1, 1, 1e-12));
            return Sources.AreVectorsParallel
                ? VectorGeometry.Parallel(vectors.Value, shape.Slices, shape.Columns, point)
                : VectorGeometry.Cone(vectors.Value, shape.Slices, shape.Columns, point, Sources.IsCurved);
        }
        catch (ArgumentException error) when (Sources.Options.VectorsPath is { } path)
        {
            throw new InvalidInputException(path, error.Message, "Views are counted from 0.", error);
        }
    }

    private void Describe(ScanNotes notes)
    {
        StackShape whole = Rows.Shape;
        string sinogram = $"{whole.Rows} views of {whole.Columns} columns";
        notes.Record("Shape", !whole.IsStack ? sinogram
            : Chosen.Count == whole.Slices ? $"{Chosen.Count} x {sinogram}"
            : $"slices {Chosen.First} to {Chosen.End - 1} of {whole.Slices}, each {sinogram}");
        if (Sources.Options.HorizontalAxis)
            notes.Record("Layout", "each projection transposed", "from ScanOptions.HorizontalAxis");
    }
}
