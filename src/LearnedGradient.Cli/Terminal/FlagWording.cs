using System.Text.Json;
using System.Text.Json.Nodes;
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

    public static string Translate(string message) => Translate(message, null);

    /// <param name="message">A message of the library.</param>
    /// <param name="note">Told the new words, the flag and its value, if any, for each flag that is put in.</param>
    public static string Translate(string message, Action<string, string, JsonNode?>? note) =>
        Mention().Replace(message, mention => Translate(mention, note));

    private static string Translate(Match mention, Action<string, string, JsonNode?>? note)
    {
        (string owner, string name, Group value) =
            (mention.Groups["owner"].Value, mention.Groups["name"].Value, mention.Groups["value"]);
        if (typeof(Scan).Assembly.GetType($"{typeof(Scan).Namespace}.{owner}")?.GetProperty(name) is not { } option)
        {
            string words = Irregular.GetValueOrDefault(mention.Value, mention.Value);
            if (words.Split(' ') is [['-', ..] chooser, var choice])
                note?.Invoke(words, chooser, choice);
            return words;
        }

        string flag = Irregular.GetValueOrDefault($"{owner}.{name}") ?? $"--{Kebab(Suffix().Replace(name, ""))}";
        Type type = Nullable.GetUnderlyingType(option.PropertyType) ?? option.PropertyType;
        string? given = !value.Success ? null
            : type.IsEnum || value.Value == nameof(Estimable.Auto) ? Kebab(value.Value)
            : value.Value;
        string shown = given is null ? flag : $"{flag} {given}";
        note?.Invoke(shown, flag, type == typeof(bool) ? true : given);
        return shown;
    }

    [GeneratedRegex(
        @"(?<![\w/\\])(?<owner>ScanOptions|[A-Z][a-z]+(Job|Method))\b(\.(?<name>[A-Z]\w+)( = (?<value>-?\d+\.\d+|-?\w*))?)?")]
    private static partial Regex Mention();

    [GeneratedRegex("(Path|Degrees|Name|Cells)$")]
    private static partial Regex Suffix();
}
