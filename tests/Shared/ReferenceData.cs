namespace LearnedGradient.Testing;

/// <summary>Outside data and results, found through <c>LGD_REFERENCE_DATA</c>.</summary>
internal static class ReferenceData
{
    private static readonly string Root = Environment.GetEnvironmentVariable("LGD_REFERENCE_DATA");

    public static string SkipReason => string.IsNullOrEmpty(Root) ? "Set LGD_REFERENCE_DATA to the reference data folder." : null;

    public static string PathOf(string relativePath) => Path.GetFullPath(Path.Combine(Root, relativePath));
}

internal sealed class ReferenceFactAttribute : FactAttribute
{
    public ReferenceFactAttribute() => Skip = ReferenceData.SkipReason;
}

internal sealed class ReferenceTheoryAttribute : TheoryAttribute
{
    public ReferenceTheoryAttribute() => Skip = ReferenceData.SkipReason;
}
