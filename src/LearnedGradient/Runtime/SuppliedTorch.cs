using System.Text.RegularExpressions;

namespace LearnedGradient;

/// <summary>A libtorch of the user's own, such as that of a PyTorch installation, for a build that has none.</summary>
internal static partial class SuppliedTorch
{
    public const string Variable = "LGD_LIBTORCH";

    /// <summary>TorchSharp is compiled against this release, and libtorch keeps no binary interface between releases.</summary>
    public const string Release = "2.10";

    private const string Library = "libtorch.so", CpuLibrary = "libtorch_cpu.so";

    /// <summary>Where libtorch's archive and Python's package name their release, seen from the libraries.</summary>
    private static readonly string[] VersionFiles = ["../build-version", "../version.py"];

    /// <summary>The folder of its libraries, once they are loaded.</summary>
    public static string? Folder { get; private set; }

    /// <summary>Loads the libtorch that the environment names. The dynamic loader then hands it to TorchSharp.</summary>
    /// <exception cref="ArgumentException">It is missing, incomplete, of another release, or cannot be loaded.</exception>
    public static void LoadIfNamed()
    {
        if (Environment.GetEnvironmentVariable(Variable) is [_, ..] path)
            Load(path);
        else if (AppContext.TryGetSwitch("LearnedGradient.HasNoLibtorch", out bool hasNone) && hasNone)
            throw new ArgumentException($"This build has no libtorch. Set {Variable} to the folder of PyTorch {Release}.");
    }

    private static void Load(string path)
    {
        // TorchSharp always loads the libtorch beside it, and two copies abort the process.
        if (TorchLoader.Find(Library) is not null)
            throw Refusal(path, "this build has a libtorch of its own. Unset the variable, or build with -p:TorchBackend=none.");

        string folder = Locate(path);
        if (TorchLoader.LoadError(Path.Combine(folder, Library)) is { } error)
            throw Refusal(path, $"it cannot be loaded: {error}. Add the folder of any missing library to LD_LIBRARY_PATH.");

        Folder = folder;
    }

    /// <summary>The folder of the libraries: the path itself, or its <c>lib</c>.</summary>
    private static string Locate(string path)
    {
        string folder = new[] { path, Path.Combine(path, "lib") }.Select(Path.GetFullPath)
            .FirstOrDefault(candidate => File.Exists(Path.Combine(candidate, Library)))
            ?? throw Refusal(path, $"there is no {Library} in it. Give the folder of libtorch, or of Python's package torch.");
        if ((StatedRelease(folder) ?? LinkedRelease(folder)) is { } release and not Release)
            throw Refusal(path, $"that is libtorch {release}. Install release {Release}.");

        // Without it the dynamic loader would take the system's, such as Debian's, and TorchSharp would fail on that release.
        return File.Exists(Path.Combine(folder, CpuLibrary))
            ? folder
            : throw Refusal(path, $"there is no {CpuLibrary} beside its {Library}. Install the whole of release {Release}.");
    }

    private static string? StatedRelease(string folder) => VersionFiles
        .Select(name => Path.Combine(folder, name))
        .Where(File.Exists)
        .Select(file => ReleaseNumber().Match(File.ReadAllText(file)))
        .FirstOrDefault(number => number.Success)?.Groups[1].Value;

    /// <summary>A Linux distribution's libtorch.so is a link to a name such as libtorch.so.1.13.0.</summary>
    private static string? LinkedRelease(string folder) =>
        File.ResolveLinkTarget(Path.Combine(folder, Library), returnFinalTarget: true)?.Name.Split('.')
            is [_, "so", var major, var minor, ..] ? $"{major}.{minor}" : null;

    private static ArgumentException Refusal(string path, string fault) => new($"{Variable} is {path}, but {fault}");

    [GeneratedRegex("""^(?:__version__ *= *['"])?([0-9]+\.[0-9]+)\.""", RegexOptions.Multiline)]
    private static partial Regex ReleaseNumber();
}
