namespace LearnedGradient.IO;

/// <summary>Tells <c>[view, detector]</c> from <c>[detector, view]</c>, which scikit-image and MATLAB write.</summary>
internal static class Orientation
{
    /// <summary>Decides by the option, then by a stated shape, then by a model's shape, and last by the data.</summary>
    /// <exception cref="InvalidInputException">The shape contradicts the geometry either way round.</exception>
    public static bool MustTurn(StackShape shape, Sinogram sample, GeometrySources sources, ScanNotes notes)
    {
        (int rows, int columns) = (shape.Rows, shape.Columns);
        if (sources.Options.Transpose)
        {
            sources.TryKnownShape(columns, rows);
            return Fits(columns, rows, sources) ? Turn("from ScanOptions.Transpose") : throw Misfit(shape, sources, notes);
        }

        _ = sources.TryKnownShape(rows, columns) || sources.TryKnownShape(columns, rows);
        switch (AsStored: Fits(rows, columns, sources), Turned: Fits(columns, rows, sources))
        {
            case (false, false):
                throw Misfit(shape, sources, notes);
            case (false, true):
                return Turn(sources.IsGuess ? sources.Whole!.Source : "only so does it fit the geometry");

            // Air cells or flats say where the cells are, and a source that fades makes the sums of raw views unequal.
            case (true, true) when !sources.HasCalibration && SinogramAppearance.IsTransposed(sample):
                if (sources.Whole is null || sources.IsGuess)
                    return Turn($"{Finding.Assumed}: its columns have equal sums, as views do");

                notes.Warn(
                    "The columns have equal sums, as views do. If the array is [detector, view], add ScanOptions.Transpose.");
                notes.DoubtsLayout = true;
                return false;
            default:
                return false;
        }

        bool Turn(string reason)
        {
            notes.Record("Layout", "transposed from [detector, view]", reason);
            return true;
        }
    }

    private static bool Fits(int views, int cells, GeometrySources sources) =>
        views == (sources.Angles?.Values.Count ?? views) && cells == (sources.Geometry?.Detector.Count ?? cells);

    private static InvalidInputException Misfit(StackShape shape, GeometrySources sources, ScanNotes notes)
    {
        (int? views, int? cells) = (sources.Angles?.Values.Count, sources.Geometry?.Detector.Count);
        string expected = cells is null ? $"{views} angles" : views is null ? $"{cells} cells" : $"the shape {views} x {cells}";
        string origin = string.Join(" and ", new[] { sources.Angles?.Source, sources.Whole?.Source }.OfType<string>().Distinct());
        bool fitsAsProjections = shape.IsStack && Fits(shape.Slices, shape.Columns, sources);
        string remedy =
            sources.Options.Transpose && Fits(shape.Rows, shape.Columns, sources) ? "Leave out ScanOptions.Transpose."
            : fitsAsProjections && sources.Options.Projections ? "Leave out ScanOptions.Projections."
            : fitsAsProjections ? "If it is [view, slice, detector], add ScanOptions.Projections."
            : "Give the geometry of this scan with ScanOptions.GeometryPath, ScanOptions.AnglesPath or ScanOptions.ArcDegrees.";
        string turned = sources.Options.Transpose ? $" ({shape.Columns} x {shape.Rows} when turned)" : "";
        return notes.Error($"The array is {shape}{turned}, but the geometry has {expected} ({origin}).", remedy);
    }
}
