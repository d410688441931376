using System.Text.Json;
using System.Text.RegularExpressions;

namespace LearnedGradient.Cli;

/// <summary>
/// Puts flags in the place of the options that the library's messages name: ScanOptions.ArcDegrees becomes --arc.
/// </summary>
internal static partial class FlagWording
{
    private static readonly Dictionary<string, string> Irregular = new()
    {
        [nameof(SimulationJob)] = "lgd simulate",
        [nameof(TvMethod)] = "--method tv",
        [nameof(FbpMethod)] = "--method fbp",
        [$"{nameof(TvMethod)}.{nameof(TvMethod.Weight)}"] = "--tv-weight",
        [$"{nameof(TrainingJob)}.{nameof(TrainingJob.Folder)}"] = "-o",
    };

    public static string Kebab(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    public static string Translate(string message) => Mention().Replace(message, mention =>
    {
        (string owner, string name, Group value) =
            (mention.Groups["owner"].Value, mention.Groups["name"].Value, mention.Groups["value"]);
        if (typeof(Scan).Assembly.GetType($"{typeof(Scan).Namespace}.{owner}")?.GetProperty(name) is not { } option)
            return Irregular.GetValueOrDefault(mention.Value, mention.Value);

        string flag = Irregular.GetValueOrDefault($"{owner}.{name}") ?? $"--{Kebab(Suffix().Replace(name, ""))}";
        Type type = Nullable.GetUnderlyingType(option.PropertyType) ?? option.PropertyType;
        return !value.Success
            ? flag
            : $"{flag} {(type.IsEnum || value.Value == nameof(Estimable.Auto) ? Kebab(value.Value) : value.Value)}";
    });

    [GeneratedRegex(@"(?<![\w/\\])(?<owner>ScanOptions|[A-Z][a-z]+(Job|Method))\b(\.(?<name>[A-Z]\w+)( = (?<value>\w*))?)?")]
    private static partial Regex Mention();

    [GeneratedRegex("(Path|Degrees|Name|Cells)$")]
    private static partial Regex Suffix();
}
