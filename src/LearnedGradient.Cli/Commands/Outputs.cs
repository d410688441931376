namespace LearnedGradient.Cli;

internal static class Outputs
{
    /// <summary>Refuses to write over an input.</summary>
    public static void RequireApart(string? output, params string?[] inputs)
    {
        if (output is not null && inputs.Any(input => input is not null && Path.GetFullPath(input) == Path.GetFullPath(output)))
        {
            throw new InvalidInputException(
                output, "This is also an input, and would be overwritten.", "Give the output another name.");
        }
    }
}
