namespace LearnedGradient.IO;

/// <summary>Chooses the format of a result by its file's extension.</summary>
internal static class OutputFile
{
    /// <summary>Call this before the work, so that a wrong path costs nothing. Only pictures use the window.</summary>
    /// <exception cref="InvalidInputException">No format has this extension and shape, or the path cannot be written.</exception>
    public static ISliceWriter Create(string path, StackShape shape, DisplayWindow? window = null) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".npy" => Npy.Create(path, shape),
            ".png" => Png.Create(path, shape, window),
            var other => throw new InvalidInputException(
                path,
                other.Length == 0 ? "The name has no extension." : $"The extension {other} is not a known output format.",
                "End the name in .npy for the values, or in .png for a picture."),
        };
}
