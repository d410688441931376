using System.Diagnostics;
using System.Text.Json.Nodes;

namespace LearnedGradient.Cli;

/// <summary>The output of --json: an object on each line, and last a result or an error. cli.md is its contract.</summary>
internal sealed class JsonLines : IProgress<JobProgress>
{
    // It rises only if a key goes or changes its meaning.
    private const int Version = 1;

    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(0.25);
    private static readonly string[] GradesFromBest = ["good", "fair", "poor", "bad"];

    private readonly JsonObject values = [];
    private long? lastProgress;
    private string? verdict;

    public static JsonArray Scores(ScoreTable table) =>
    [
        .. table.Scores.Zip(table.Text.Skip(1), (row, text) => new JsonObject
        {
            ["method"] = row.Method.Name,
            ["psnr_db"] = Finite(row.Score.Psnr),
            ["ssim"] = Finite(row.Score.Ssim),
            ["milliseconds"] = Finite(row.Milliseconds),
            ["held_out_error"] = Finite(row.Score.HeldOutError),
            ["confirmed_detail"] = Finite(row.Score.ConfirmedDetail),
            ["parameters"] = text[^1],
        }),
    ];

    public static void Message(string type, string text) => Write(type, Worded(text));

    public static void Error(string text, string kind) => Write("error", [new("kind", kind), .. Worded(text)]);

    /// <summary>The error of a library that cannot start, whose types this must not touch.</summary>
    public static void StartError(string text) =>
        Write("error", [new("kind", "input"), new("text", text), new("flags", new JsonArray())]);

    public void Finding(Finding finding)
    {
        if (Array.IndexOf(GradesFromBest, finding.Grade) > Array.IndexOf(GradesFromBest, verdict))
            verdict = finding.Grade;
        Write(
            "finding",
            [
                new("topic", finding.Topic), .. Worded(finding.Text),
                new("assumed", finding.IsAssumed), new("grade", finding.Grade),
            ]);
    }

    public void Report(JobProgress value)
    {
        if (lastProgress is { } last && Stopwatch.GetElapsedTime(last) < ProgressInterval)
            return;
        lastProgress = Stopwatch.GetTimestamp();
        Write(
            "progress",
            [new("fraction", Math.Clamp(Finite(value.Fraction) ?? 0, 0, 1)), new("text", FlagWording.Translate(value.Status))]);
    }

    /// <summary>Keeps a value for the result.</summary>
    public void Keep(string name, JsonNode? value) => values[name] = value;

    public void Finish(string command) => Write(
        "result",
        [
            new("command", command), new("verdict", verdict),
            .. values.Select(pair => KeyValuePair.Create(pair.Key, pair.Value?.DeepClone())),
        ]);

    /// <summary>JSON has no infinity, which is the PSNR of a perfect image.</summary>
    private static double? Finite(double? number) => number is { } value && double.IsFinite(value) ? value : null;

    /// <summary>The flags are listed so that a wrapper can put its own names in their place, without reading the prose.</summary>
    private static KeyValuePair<string, JsonNode?>[] Worded(string message)
    {
        JsonArray flags = [];
        string text = FlagWording.Translate(
            message, (words, flag, value) => flags.Add(new JsonObject { ["text"] = words, ["flag"] = flag, ["value"] = value }));
        return [new("text", text), new("flags", flags)];
    }

    private static void Write(string type, KeyValuePair<string, JsonNode?>[] members)
    {
        // The default encoder writes ASCII only, so that no console's code page can spoil a path.
        if (type == "error" || !Messages.Muted)
            Console.Out.WriteLine(new JsonObject([new("version", Version), new("type", type), .. members]).ToJsonString());
    }
}
