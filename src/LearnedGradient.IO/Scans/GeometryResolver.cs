namespace LearnedGradient.IO;

/// <summary>Puts the geometry together from what is stated, what the data show and what is usual.</summary>
internal static class GeometryResolver
{
    public static ScanGeometry Resolve(GeometrySources sources, Sinogram lineIntegrals, int[] keptViews, ScanNotes notes)
    {
        ScanGeometry geometry = Centered(sources, lineIntegrals, notes);
        (double center, string source) = ChooseCenter(sources, lineIntegrals, geometry, keptViews, notes);
        notes.Record("Center", $"cell {center:0.##}", source);
        return geometry.With(detector: new Detector(geometry.Detector.Count, geometry.Detector.Spacing, center));
    }

    /// <summary>All but the centre, which is left in the middle.</summary>
    public static ScanGeometry Centered(GeometrySources sources, Sinogram lineIntegrals, ScanNotes notes)
    {
        (double ToAxis, double ToDetector)? fan = ChooseBeam(sources, notes);
        Angles angles = AngleResolver.Resolve(sources, lineIntegrals, notes);

        Sourced<double> spacing = sources.Spacing ?? new(1, Finding.Assumed);
        var detector = new Detector(lineIntegrals.Cells, spacing.Value);
        notes.Record("Detector", $"{detector.Count} cells, {Length(spacing.Value, sources)} apart", spacing.Source);

        ImageGrid image = ChooseImage(sources, detector.Count, spacing.Value / (fan?.ToDetector / fan?.ToAxis ?? 1), notes);
        return fan is var (toAxis, toDetector)
            ? new FanBeam(angles, detector, toAxis, toDetector, image)
            : new ParallelBeam(angles, detector, image);
    }

    private static (double, double)? ChooseBeam(GeometrySources sources, ScanNotes notes)
    {
        switch (sources.SourceToAxis, sources.SourceToDetector)
        {
            case (null, null) when sources.Options.Beam is null:
                notes.Record("Beam", "parallel", sources.Whole?.Source ?? Finding.Assumed);
                return null;
            case (null, null):
                throw notes.Error(
                    "ScanOptions.Beam needs two distances.", "Add ScanOptions.SourceToAxis and ScanOptions.SourceToDetector.");
            case ({ } axis, { } detector):
                notes.Record(
                    "Beam",
                    $"{(sources.IsCone ? "cone" : "fan")}, source {Length(axis.Value, sources)} from the axis " +
                    $"and {Length(detector.Value, sources)} from the detector",
                    axis.Source == detector.Source ? axis.Source : $"{axis.Source} and {detector.Source}");
                return (Require.Positive(axis.Value, "source-to-axis distance"),
                    Require.Positive(detector.Value, "source-to-detector distance"));
            default:
                throw notes.Error(
                    $"A {(sources.IsCone ? "cone" : "fan")} beam needs two distances, but only one is known.",
                    $"Add {(sources.SourceToAxis is null ? "ScanOptions.SourceToAxis" : "ScanOptions.SourceToDetector")}.");
        }
    }

    private static ImageGrid ChooseImage(GeometrySources sources, int cells, double spacingAtAxis, ScanNotes notes)
    {
        ScanOptions options = sources.Options;

        // A stated grid with a pixel for each cell is the default one, and follows the options that change the cells.
        ImageGrid? stated = sources.Geometry is { } whole &&
            (whole.SpacingAtAxis == spacingAtAxis || whole.Image != new ImageGrid(Side(cells), Side(cells), whole.SpacingAtAxis))
            ? whole.Image
            : null;

        double pixel = options.PixelSize ?? stated?.PixelSize ?? spacingAtAxis * cells / Side(cells);
        int side = Side(Math.Round(cells * spacingAtAxis / Require.Positive(pixel, "pixel size")));
        (int rows, int columns) = (options.Size?.Rows ?? stated?.Rows ?? side, options.Size?.Columns ?? stated?.Columns ?? side);

        string otherwise = stated is null ? $"{Finding.Assumed} from the detector as seen at the axis" : sources.Whole!.Source;
        string[] origins =
        [
            options.Size is null ? otherwise : "from ScanOptions.Size",
            options.PixelSize is null ? otherwise : "from ScanOptions.PixelSize",
        ];
        notes.Record("Image", $"{rows} x {columns} pixels of {Length(pixel, sources)}", string.Join("; ", origins.Distinct()));
        return new ImageGrid(rows, columns, pixel);

        static int Side(double pixels) => (int)Math.Clamp(pixels, 1, Limits.ImageSide);
    }

    private static Sourced<double> ChooseCenter(
        GeometrySources sources, Sinogram sinogram, ScanGeometry centred, int[] keptViews, ScanNotes notes)
    {
        if (sources.Center is { } stated && !sources.Options.FindsCenter)
            return stated;

        double middle = centred.Detector.Center;
        CenterEstimate? withoutLost = keptViews.Length < sinogram.Views
            ? RotationCenter.Find(sinogram.Select(keptViews), centred.WithViews(keptViews))
            : null;
        if ((withoutLost ?? RotationCenter.Find(sinogram, centred)) is var (cell, precision))
        {
            return Math.Abs(cell - middle) <= precision
                ? new(middle, $"the middle, which the data confirm to within {precision:0.0#}")
                : new(Math.Round(cell, 2), $"found from the data, to within {precision:0.0#}");
        }

        // Alignment finds a small error of the centre along with the shifts.
        if (sources.Options.FindsCenter || (RotationCenter.ShouldShow(sinogram, centred) && !sources.Options.Align))
            notes.Warn("The data do not show the rotation center. If edges look doubled, try values for ScanOptions.Center.");
        return sources.Center ?? new(middle, $"{Finding.Assumed}: the middle, as the data cannot tell");
    }

    private static string Length(double value, GeometrySources sources) => $"{value:G6} {sources.LengthUnit}".TrimEnd();
}
