namespace LearnedGradient.IO;

/// <summary>The refusals of scans that cannot be reconstructed. Each quotes the evidence in the file.</summary>
internal static class Unsupported
{
    private const string Remedy = "Reconstruct it with the scanner's software, or scan again in a single circle.";

    public static UnusableFileException Helical(string evidence) => Scan("helical", evidence);

    public static UnusableFileException Laminographic(string evidence) => Scan("laminographic", evidence);

    public static UnusableFileException NotCircular(string evidence) => Scan("non-circular", evidence);

    public static UnusableFileException Stitched(string evidence, string remedy = Remedy) => Scan("stitched", evidence, remedy);

    public static void RefuseTooManyViews(int views)
    {
        if (views > Limits.Views)
            throw new UnusableFileException($"The scan has {views} views, and the limit is {Limits.Views}.", "Scan with fewer.");
    }

    private static UnusableFileException Scan(string kind, string evidence, string remedy = Remedy) =>
        new($"This is a {kind} scan ({evidence}), which is not supported.", remedy);
}
