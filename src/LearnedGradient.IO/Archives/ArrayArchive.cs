namespace LearnedGradient.IO;

/// <summary>An open file of named arrays. The parts of a name are joined by slashes, or by dots as in MATLAB.</summary>
internal sealed class ArrayArchive(string path, string format, IReadOnlyList<NumericArray> arrays, IDisposable? file = null)
    : IDisposable
{
    public string Path => path;

    public string Format => format;

    public IReadOnlyList<NumericArray> Arrays => arrays;

    /// <summary>The names of links that lead nowhere, as when the file was copied without the files it refers to.</summary>
    public IReadOnlyList<string> BrokenLinks { get; init; } = [];

    /// <summary>The first of these names that exists under <paramref name="prefix"/>.</summary>
    public NumericArray? Find(string prefix, params string[] names) => names
        .SelectMany(name => arrays.Where(array => array.Name.Equals(prefix + name, StringComparison.OrdinalIgnoreCase)))
        .FirstOrDefault();

    /// <summary>What precedes the last part of a name, with its separator.</summary>
    public static string PrefixOf(string name) => name[..(name.LastIndexOfAny(['/', '.']) + 1)];

    public void Dispose()
    {
        foreach (NumericArray array in arrays)
            array.Dispose();
        file?.Dispose();
    }
}
