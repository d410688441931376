namespace LearnedGradient.IO;

internal static class FileNames
{
    /// <summary>Whether a path has one of some endings, such as ".nii.gz", in any case.</summary>
    public static bool EndsIn(this string path, params IEnumerable<string> endings) =>
        endings.Any(ending => path.EndsWith(ending, StringComparison.OrdinalIgnoreCase));
}
