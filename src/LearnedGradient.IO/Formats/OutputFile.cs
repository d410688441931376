namespace LearnedGradient.IO;

/// <summary>Chooses the format of a result by the ending of its name.</summary>
internal static class OutputFile
{
    /// <summary>Call this before the work, so that a wrong path costs nothing.</summary>
    /// <exception cref="InvalidInputException">No format has this extension and shape, or the path cannot be written.</exception>
    public static ISliceWriter Create(OutputRequest output) =>
        FileFormats.Of<IOutputFormat>().FirstOrDefault(format => output.Path.EndsIn(format.Endings))?.Create(output)
        ?? throw new InvalidInputException(
            output.Path,
            Path.GetExtension(output.Path).ToLowerInvariant() is { Length: > 0 } other
                ? $"The extension {other} is not a known output format."
                : "The name has no extension.",
            "End the name in .tif, .nii, .nii.gz or .npy for the values, or in .png for a picture.");

    public static ISliceWriter Create(string path, StackShape shape) => Create(new OutputRequest(path, shape));
}
