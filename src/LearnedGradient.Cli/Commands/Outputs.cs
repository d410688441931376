namespace LearnedGradient.Cli;

internal static class Outputs
{
    public static bool AreOneFile(string path, string? other) =>
        other is not null && Path.GetFullPath(other) == Path.GetFullPath(path);

    /// <summary>Refuses to write over an input.</summary>
    public static void RequireApart(string? output, params IEnumerable<string?> inputs)
    {
        if (output is not null && inputs.Any(input => AreOneFile(output, input)))
        {
            throw new InvalidInputException(
                output, "This is also an input, and would be overwritten.", "Give the output another name.");
        }
    }
}
