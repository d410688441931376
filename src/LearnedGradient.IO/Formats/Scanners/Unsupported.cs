namespace LearnedGradient.IO;

/// <summary>The refusals of scans that cannot be reconstructed. Each quotes the evidence in the file.</summary>
internal static class Unsupported
{
    private const string Remedy = "Reconstruct it with the scanner's software, or scan again in a single circle.";

    public static UnusableFileException Helical(string evidence) => new(
        $"This is a helical scan ({evidence}), but the file does not give its pitch in a way that is known.",
        "Give the folder, name its pictures with ScanOptions.ArrayName, and give the geometry with ScanOptions.HelicalPitch.");

    public static UnusableFileException NotCircular(string evidence) =>
        Scan("non-circular", evidence, "Give its pictures with ScanOptions.VectorsPath, or use the scanner's software.");

    public static UnusableFileException Stitched(string evidence, string remedy = Remedy) => Scan("stitched", evidence, remedy);

    public static void RefuseTooManyViews(int views)
    {
        if (views > Limits.Views)
            throw new UnusableFileException($"The scan has {views} views, and the limit is {Limits.Views}.", "Scan with fewer.");
    }

    private static UnusableFileException Scan(string kind, string evidence, string remedy) =>
        new($"This is a {kind} scan ({evidence}), which is not supported.", remedy);
}
