namespace LearnedGradient.IO;

/// <summary>Chooses the format of a result by the ending of its name.</summary>
internal static class OutputFile
{
    /// <summary>Call this before the work, so that a wrong path costs nothing.</summary>
    /// <exception cref="InvalidInputException">
    /// No format can hold what is asked for, the path cannot be written, or an earlier run is in the way.
    /// </exception>
    public static ISliceWriter Create(OutputRequest output)
    {
        IOutputFormat format = FileFormats.Of<IOutputFormat>().FirstOrDefault(format => output.Path.EndsIn(format.Endings))
            ?? throw new InvalidInputException(
                output.Path,
                Path.GetExtension(output.Path).ToLowerInvariant() is { Length: > 0 } other
                    ? $"The extension {other} is not a known output format."
                    : "The name has no extension.",
                "End the name in .tif, .h5, .zarr, .nii, .nii.gz, .mrc or .npy for the values, or in .png for a picture. "
                + "A name that ends in / gives a folder of TIFF slices.");

        return DepthFault(output, format) is var (cause, remedy)
            ? throw new InvalidInputException(output.Path, cause, remedy)
            : format.Create(output);
    }

    public static ISliceWriter Create(string path, StackShape shape) => Create(new OutputRequest(path, shape));

    private static (string Cause, string Remedy)? DepthFault(OutputRequest output, IOutputFormat format) => output switch
    {
        { Bits: 32 } => null,
        { Bits: not 16 } => ($"Values cannot be written with {output.Bits} bits.", "Set ReconstructionJob.Bits to 16 or 32."),
        _ when !format.Holds16Bits => (
            $"A {format.Endings[0]} file has no place for the scale of 16-bit values.",
            "Write .tif, .h5, .zarr, .nii or a folder of slices, or leave out ReconstructionJob.Bits."),
        { Window: var (low, high) } when !(low < high && float.IsFinite(high - low)) => (
            FormattableString.Invariant($"16-bit values cannot span {low} to {high}."),
            "Give ReconstructionJob.Window two finite values, the lower one first."),
        _ => null,
    };
}
