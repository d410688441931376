namespace LearnedGradient.IO.Tests;

/// <summary>The files that Fixtures/Hdf5/make.py writes.</summary>
internal static class Hdf5Fixtures
{
    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "Fixtures", "Hdf5", name);

    public static StoredScan Open(string name, string? array = null) => ScanFile.Open(PathOf(name), array);
}
