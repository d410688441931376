namespace LearnedGradient.IO;

/// <summary>An open file of named arrays. The parts of a name are joined by slashes, or by dots as in MATLAB.</summary>
internal sealed class ArrayArchive(string path, string format, IReadOnlyList<NumericArray> arrays, IDisposable? file = null)
    : IDisposable
{
    /// <summary>No program nests its groups or structs so deep, and the names of a damaged file must end somewhere.</summary>
    public const int MostLevels = 32;

    public string Path => path;

    public string Format => format;

    public IReadOnlyList<NumericArray> Arrays => arrays;

    /// <summary>What has a name in the file, but is not among its arrays.</summary>
    public IReadOnlyList<UnreadableMember> Unreadable { get; init; } = [];

    /// <summary>A sentence that says which part of the file lies past a limit and is not listed, if any does.</summary>
    public string? Omission { get; init; }

    public static string TooDeep(string name) => $"Nothing over {MostLevels} levels deep is searched, as is {name}.";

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

/// <summary>A member of an archive that gives no numbers.</summary>
/// <param name="Name">Its full name.</param>
/// <param name="Reason">Sentences that name it and say why not.</param>
/// <param name="IsBroken">True for damage, or a link that leads nowhere. False for sound text and the like.</param>
internal sealed record UnreadableMember(string Name, string Reason, bool IsBroken);
