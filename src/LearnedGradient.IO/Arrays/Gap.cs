namespace LearnedGradient.IO;

/// <summary>Pages of an array for which its file has no values, in whole or in part.</summary>
/// <param name="Pages">The pages.</param>
/// <param name="Loss">
/// A sentence that names what is missing, if reading them fails. Null if they were never written and read as a constant.
/// </param>
internal sealed record Gap(Extent Pages, string? Loss)
{
    public const string Remedy = "Copy the scan together with the files that it refers to.";

    public static Gap[] Unwritten(IEnumerable<Extent> ascending) => [.. Extent.Join(ascending).Select(run => new Gap(run, null))];
}
