namespace LearnedGradient.IO;

/// <summary>Tells <c>[view, detector]</c> from <c>[detector, view]</c>, which scikit-image and MATLAB write.</summary>
/// <param name="IsTransposed">Whether the array is <c>[detector, view]</c>.</param>
/// <param name="Sources">
/// What is stated, with the geometry of a model that has the array's shape, if that is all there is.
/// </param>
/// <param name="IsDoubted">Whether the user was warned that it may be the other way round.</param>
internal sealed record Orientation(bool IsTransposed, GeometrySources Sources, bool IsDoubted = false)
{
    /// <summary>Decides by the option, then by a stated shape, then by a model's shape, and last by the data.</summary>
    /// <exception cref="InvalidInputException">The shape contradicts the geometry either way round.</exception>
    public static Orientation Decide(StackShape shape, Sinogram sample, GeometrySources sources, ScanNotes notes)
    {
        (int rows, int columns) = (shape.Rows, shape.Columns);
        if (sources.Options.Transpose)
        {
            sources = sources.WithKnownShape(columns, rows, notes) ?? sources;
            return Fits(columns, rows, sources) ? Transposed("from ScanOptions.Transpose") : throw Misfit(shape, sources, notes);
        }

        sources = sources.WithKnownShape(rows, columns, notes) ?? sources.WithKnownShape(columns, rows, notes) ?? sources;
        switch (AsStored: Fits(rows, columns, sources), Transposed: Fits(columns, rows, sources))
        {
            case (false, false):
                throw Misfit(shape, sources, notes);
            case (false, true):
                return Transposed(sources.IsGuess ? sources.Whole!.Source : "only so does it fit the geometry");

            case (true, true) when SinogramAppearance.IsTransposed(sample) && (!sources.HasCalibration || HasAirAtEndViews()):
                if (sources.Whole is null || sources.IsGuess)
                    return Transposed(Origin.Assumed + ": its columns have equal sums, as views do");

                notes.Warn(
                    "The columns have equal sums, as views do. If the array is [column, view], add ScanOptions.Transpose.");
                return new(false, sources, IsDoubted: true);
            default:
                return new(false, sources);
        }

        // A source that fades makes the sums of raw views unequal too, so readings must also have their air in the wrong place.
        // Air cells, and the frames of the scan's own file, say where the cells are.
        bool HasAirAtEndViews() => sources.Options is { AirCells: null, IntensityOption: not null }
            && SinogramAppearance.AreIntensities(sample.Transposed()) && !SinogramAppearance.AreIntensities(sample);

        Orientation Transposed(Origin reason)
        {
            notes.Record("Layout", "transposed from [column, view]", reason);
            return new(true, sources);
        }
    }

    /// <summary>Whether no option gives the layout, and only a stack's first axis is as long as its file's own angles.</summary>
    public static bool HasViewsFirst(StackShape shape, GeometrySources sources, ScanNotes notes)
    {
        if (sources.Options is not { Projections: false, Transpose: false, HorizontalAxis: false }
            || sources.Views is not { Value: var views, Source.Text: GeometrySources.FromScan }
            || !shape.IsStack || views != shape.Slices || views == shape.Rows || views == shape.Columns)
            return false;

        notes.Record("Layout", "[view, row, column]", $"only the first axis of {shape} fits the file's {views} angles");
        return true;
    }

    /// <summary>
    /// Whether a stack's shape and options leave its layout open, and its data show its pages to be projections.
    /// </summary>
    public static bool HasProjectionPages(ISliceReader stack, Sinogram page, GeometrySources sources, ScanNotes notes)
    {
        StackShape shape = stack.Shape;
        if (sources.Options is not { Projections: false, Transpose: false, HorizontalAxis: false }
            || stack is not SliceReader { IsAsStored: true } || !Fits(shape.Slices, shape.Columns, sources)
            || !Fits(shape.Rows, shape.Columns, sources) || !SinogramAppearance.AreProjections(page, shape.Slices, Page))
            return false;

        notes.Record(
            "Layout", "[view, row, column]", Origin.Assumed + ": each row has the same sum on every page, as in views");
        return true;

        Sinogram Page(int index) => stack.ReadWithGaps(index).Filled();
    }

    private static bool Fits(int views, int cells, GeometrySources sources) =>
        views == (sources.Views?.Value ?? views) && cells == (sources.Geometry?.Detector.Count ?? cells);

    private static InvalidInputException Misfit(StackShape shape, GeometrySources sources, ScanNotes notes)
    {
        (int? views, int? cells) = (sources.Views?.Value, sources.Geometry?.Detector.Count);
        string expected = cells is null
            ? $"{views} {(sources.Vectors is null ? "angles" : "views")}"
            : views is null ? $"{cells} columns" : $"the shape {views} x {cells}";
        string origin =
            string.Join(" and ", new[] { sources.Views?.Source.Text, sources.Whole?.Source.Text }.OfType<string>().Distinct());
        bool fitsAsProjections = shape.IsStack && Fits(shape.Slices, shape.Columns, sources);
        string remedy =
            sources.Options.Transpose && Fits(shape.Rows, shape.Columns, sources) ? "Leave out ScanOptions.Transpose."
            : fitsAsProjections && sources.Options.Projections ? "Leave out ScanOptions.Projections."
            : fitsAsProjections ? "If it is [view, row, column], add ScanOptions.Projections."
            : "Give the geometry of this scan with ScanOptions.GeometryPath, ScanOptions.AnglesPath or ScanOptions.ArcDegrees.";
        string read = sources.Options.Transpose ? $" ({shape.Columns} x {shape.Rows} when turned)"
            : shape.IsStack ? $", which is read as {Wording.Count(shape.Slices, "slice")} of {shape.Rows} views"
            : "";
        return notes.Error($"The array is {shape}{read}, but the geometry has {expected} ({origin}).", remedy);
    }
}
