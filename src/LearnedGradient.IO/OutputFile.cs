namespace LearnedGradient.IO;

/// <summary>Chooses the format of a result by its file's extension.</summary>
internal static class OutputFile
{
    /// <summary>Call this before the work, so that a wrong path costs nothing.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="shape">The slices that will follow.</param>
    /// <param name="window">The values that a picture shows. Other formats keep all values.</param>
    /// <param name="pixelSize">Stored where the format has a place for it. Slices are taken to be as far apart.</param>
    /// <param name="lengthUnit">The unit of the pixel size, such as "mm".</param>
    /// <exception cref="InvalidInputException">No format has this extension and shape, or the path cannot be written.</exception>
    public static ISliceWriter Create(
        string path, StackShape shape, DisplayWindow? window = null, double? pixelSize = null, string? lengthUnit = null) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".npy" => Npy.Create(path, shape),
            ".tif" or ".tiff" => new TiffWriter(path, shape, pixelSize, lengthUnit),
            ".nii" => NiftiSliceWriter.Create(path, shape, isPacked: false, pixelSize, lengthUnit),
            ".gz" when path.EndsWith(".nii.gz", StringComparison.OrdinalIgnoreCase) =>
                NiftiSliceWriter.Create(path, shape, isPacked: true, pixelSize, lengthUnit),
            ".png" => Png.Create(path, shape, window, pixelSize * LengthUnits.InMillimetres(lengthUnit)),
            var other => throw new InvalidInputException(
                path,
                other.Length == 0 ? "The name has no extension." : $"The extension {other} is not a known output format.",
                "End the name in .tif, .nii, .nii.gz or .npy for the values, or in .png for a picture."),
        };
}
