using System.Globalization;
using System.Reflection;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>
/// The options that define a run, as a checkpoint keeps them: as the words of a command line, such as <c>--arc: 180</c>. The
/// keys follow from the properties' names, so those names are part of the stored format.
/// </summary>
internal static partial class RunOptions
{
    /// <summary>Marks a run whose examples a program made.</summary>
    public const string OwnExamples = "--own-examples";

    private static readonly CultureInfo Invariant = CultureInfo.InvariantCulture;

    /// <summary>The place, the length and the memory of a run may change when it is resumed, and nothing else.</summary>
    public static bool DefinesRun(string name) => name is not (nameof(TrainingJob.Folder) or nameof(TrainingJob.Steps)
        or nameof(TrainingJob.Minutes) or nameof(TrainingJob.Resume) or nameof(TrainingJob.Overwrite)
        or nameof(TrainingJob.MaxMemory) or nameof(TrainingJob.Scan) or nameof(ScanOptions.Model));

    public static Dictionary<string, string> Encode(params object[] records) => (
        from options in records
        from option in GivenOptions.Of(options)
        where DefinesRun(option.Name)
        select KeyValuePair.Create(Key(option), Text(option.GetValue(options)!))).ToDictionary();

    public static Dictionary<string, string> Encode(TrainingJob job) => Encode(job, job.Scan);

    /// <exception cref="InvalidInputException">A key is unknown, or a value malformed.</exception>
    public static TrainingJob Decode(Dictionary<string, string> stored, TrainingFolder folder)
    {
        var job = new TrainingJob();
        foreach ((string key, string text) in stored)
        {
            if (key == OwnExamples)
            {
                throw new InvalidInputException(
                    folder.CheckpointPath, "A program began this run with examples of its own.", "Resume it from that program.");
            }

            PropertyInfo option = Find(key) ?? throw ModelMetadata.Damaged(folder.CheckpointPath, $"its option {key} is unknown");
            try
            {
                Type type = Nullable.GetUnderlyingType(option.PropertyType) ?? option.PropertyType;
                option.SetValue(option.DeclaringType == typeof(ScanOptions) ? job.Scan : job, Parse(text, type));
            }
            catch (Exception error) when (error is FormatException or OverflowException or ArgumentException)
            {
                throw ModelMetadata.Damaged(folder.CheckpointPath, $"its option {key} is '{text}'");
            }
        }

        return job;
    }

    /// <summary>Refuses options that are given again and differ from those with which the run began.</summary>
    public static void RequireSame(Dictionary<string, string> given, Dictionary<string, string> stored, TrainingFolder folder)
    {
        foreach ((string key, string text) in given)
        {
            // Through their values, since 1e-3 and 0.001 are the same.
            string? before = stored.GetValueOrDefault(key);
            if (before == text || (before is not null && Encode(Decode(new() { [key] = before }, folder)).ContainsValue(text)))
                continue;

            string name = Find(key) is { } option ? GivenOptions.Name(option) : "examples of your own";
            throw new InvalidInputException(
                folder.CheckpointPath,
                $"The run began {(before is null ? $"without {name}" : $"with {name} = {before}")}, not with {name} = {text}.",
                "Leave the option out, or start a new run with TrainingJob.Init.");
        }
    }

    private static PropertyInfo? Find(string key) =>
        typeof(TrainingJob).GetProperties().Concat(typeof(ScanOptions).GetProperties())
            .FirstOrDefault(option => DefinesRun(option.Name) && Key(option) == key);

    private static string Key(PropertyInfo option) => $"--{Kebab(Suffix().Replace(option.Name, ""))}";

    private static string Kebab(string name) => JsonNamingPolicy.KebabCaseLower.ConvertName(name);

    private static string Text(object value) => value switch
    {
        bool or Enum => string.Join(',', $"{value}".Split(", ").Select(Kebab)),
        (int rows, int columns) => $"{rows}x{columns}",
        Range range => $"{Text(range.Start)}:{(range.End.Equals(^0) ? "" : Text(range.End))}",
        Index index => $"{(index.IsFromEnd ? "-" : "")}{index.Value}",
        _ => Convert.ToString(value, Invariant)!,
    };

    private static object Parse(string text, Type type)
    {
        int?[] Numbers(char separator) =>
            [.. text.Split(separator)
                .Select(part => part.Length == 0 ? (int?)null : int.Parse(part, NumberStyles.Float, Invariant))];

        static Index At(int index) => index < 0 ? ^-index : index;

        return type.IsEnum ? Enum.Parse(type, text.Replace("-", "", StringComparison.Ordinal), ignoreCase: true)
            : type == typeof(Estimable) ? new Estimable(text == "auto" ? null : double.Parse(text, Invariant))
            : type == typeof((int, int)) ? (Numbers('x')[0] ?? 0, Numbers('x')[^1] ?? 0)
            : type != typeof(Range) ? Convert.ChangeType(text, type, Invariant)
            : Numbers(':') switch
            {
                [int only] => At(only)..(only == -1 ? ^0 : At(only + 1)),
                [var first, var end] => At(first ?? 0)..(end is null ? ^0 : At(end.Value)),
                _ => throw new FormatException(),
            };
    }

    [GeneratedRegex("(Path|Degrees|Name|Cells)$")]
    private static partial Regex Suffix();
}
