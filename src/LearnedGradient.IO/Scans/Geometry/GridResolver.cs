namespace LearnedGradient.IO;

/// <summary>
/// Settles the pixels and voxels. By default they hold all that the scan covers, as finely as the detector sees it.
/// </summary>
internal static class GridResolver
{
    public static ImageGrid Image(ScanGeometry scan, GeometrySources sources, ScanNotes notes)
    {
        (ScanOptions options, ImageGrid covered) = (sources.Options, scan.CoveredGrid());
        ImageGrid? stated = Stated(scan, sources);
        double pixel = Require.Positive(options.PixelSize ?? stated?.PixelSize ?? covered.PixelSize, "pixel size");
        int side = (int)Math.Clamp(Math.Round(covered.Rows * covered.PixelSize / pixel), 1, Limits.ImageSide);
        (int rows, int columns) = (options.Size?.Rows ?? stated?.Rows ?? side, options.Size?.Columns ?? stated?.Columns ?? side);

        Origin otherwise = stated is not null ? sources.Whole!.Source
            : Origin.Assumed
                + (scan.HasOffsetDetector ? " from the offset detector's reach" : " from the detector as seen at the axis");
        Origin ofSize = options.Size is null ? otherwise : "from ScanOptions.Size";
        notes.Record(
            "Image",
            $"{rows} x {columns} pixels of {sources.Length(pixel)}",
            ofSize.And(options.PixelSize is null ? otherwise : "from ScanOptions.PixelSize", "; "));
        return new ImageGrid(rows, columns, pixel);
    }

    /// <summary>A stated volume holds as long as its pixels do.</summary>
    public static VolumeGrid Volume(Orbit orbit, ImageGrid image, GeometrySources sources, ScanNotes notes)
    {
        VolumeGrid volume =
            sources.Whole?.Value is { StatesImage: true, Volume.Volume: var own } && own.PixelSize == image.PixelSize
            ? own.WithSlice(image)
            : orbit.CoveredVolume(image);
        notes.Record("Volume", volume.DescribeSlices(sources.LengthUnit));
        return volume;
    }

    /// <summary>
    /// A file's grid with a pixel for each cell is the default one, and follows the options that change the cells.
    /// </summary>
    private static ImageGrid? Stated(ScanGeometry scan, GeometrySources sources)
    {
        if (sources.Geometry is not { } whole || (!sources.Whole!.Value.StatesImage && scan.HasOffsetDetector))
            return null;

        int side = Math.Min(scan.Detector.Count, Limits.ImageSide);
        bool keepsCells = Math.Abs(whole.SpacingAtAxis / scan.SpacingAtAxis - 1) < 1e-9;
        return keepsCells || whole.Image != new ImageGrid(side, side, whole.SpacingAtAxis) ? whole.Image : null;
    }
}
