using System.Text.Json;

namespace LearnedGradient.IO;

/// <summary>A hand-written JSON object. Every fault is an <see cref="InvalidInputException"/> that names its key.</summary>
internal sealed class JsonSection
{
    private const int MaxQuotedLength = 40;

    private readonly Dictionary<string, JsonElement> values = [];
    private readonly string path;
    private readonly string prefix;

    public JsonSection(JsonElement json, string path, string prefix = "")
    {
        (this.path, this.prefix) = (path, prefix);
        if (json.ValueKind != JsonValueKind.Object)
            throw Error("The JSON is not an object.", "Put its keys and values between { and }.");

        foreach (JsonProperty property in json.EnumerateObject())
        {
            string key = Unescaped(() => property.Name);
            if (!values.TryAdd(key, property.Value))
                throw Error($"The key {Name(key)} appears twice.", "Keep one of them.");
        }
    }

    public bool Has(string key) => values.ContainsKey(key);

    public bool HasList(string key) => values.GetValueOrDefault(key).ValueKind == JsonValueKind.Array;

    /// <summary>Refuses any other key, suggesting the nearest of these.</summary>
    public JsonSection Allow(params string[] keys) =>
        values.Keys.Except(keys).FirstOrDefault() is { } unknown
            ? throw Error(
                $"The key {Name(unknown)} is unknown.",
                $"Did you mean \"{Spelling.Nearest(unknown, keys)}\"? The keys here are {string.Join(", ", keys)}.")
            : this;

    /// <summary>Refuses known keys that mean nothing beside the others.</summary>
    public void Forbid(string[] keys, string beside, string remedy)
    {
        if (keys.FirstOrDefault(Has) is { } key)
            throw Error($"The key {Name(key)} does not go with {beside}.", remedy);
    }

    public JsonSection Section(string key, params string[] allowedKeys) =>
        Get(key) is { ValueKind: JsonValueKind.Object } json
            ? new JsonSection(json, path, $"{prefix}{key}.").Allow(allowedKeys)
            : throw Mismatch(key, Get(key), $"an object with the keys {string.Join(", ", allowedKeys)}");

    public double Number(string key) => ToNumber(key, Get(key));

    /// <summary>A whole number, which may be written as 30.0.</summary>
    public int Integer(string key) =>
        Number(key) is var number && double.IsInteger(number) && Math.Abs(number) < 1e9
            ? (int)number
            : throw Mismatch(key, Get(key), "a whole number of at most nine digits");

    public IEnumerable<double> Numbers(string key) => ToNumbers(key, Get(key));

    /// <summary>A list of lists of numbers.</summary>
    public IEnumerable<double[]> Table(string key) => Get(key) is { ValueKind: JsonValueKind.Array } rows
        ? rows.EnumerateArray().Select((row, index) => ToNumbers($"{key}[{index}]", row).ToArray())
        : throw Mismatch(key, Get(key), "a list of lists of numbers");

    public string Choice(string key, params string[] choices)
    {
        JsonElement json = Get(key);
        string? text = json.ValueKind == JsonValueKind.String ? Unescaped(() => json.GetString()!).Trim() : null;
        return choices.FirstOrDefault(choice => choice.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw Mismatch(key, json, string.Join(" or ", choices.Select(choice => $"\"{choice}\"")));
    }

    /// <summary>Runs a constructor, and blames its refusal on the given keys or else on all of this section's.</summary>
    public T Build<T>(Func<T> construct, params string[] keys)
    {
        try
        {
            return construct();
        }
        catch (ArgumentException error)
        {
            IEnumerable<string> blamed = keys.Length > 0 ? keys : values.Keys;
            throw Error(error.Message, $"Check {string.Join(", ", blamed.Select(Name))}.");
        }
    }

    public InvalidInputException Error(string cause, string remedy) => new(path, cause, remedy);

    private static string Shortened(string text) =>
        (text.Length > MaxQuotedLength ? text[..MaxQuotedLength] + "..." : text).ReplaceLineEndings(" ");

    private JsonElement Get(string key) =>
        values.TryGetValue(key, out JsonElement json) ? json : throw Error($"The key {Name(key)} is missing.", "Add it.");

    private IEnumerable<double> ToNumbers(string key, JsonElement list) => list.ValueKind == JsonValueKind.Array
        ? list.EnumerateArray().Select((item, index) => ToNumber($"{key}[{index}]", item))
        : throw Mismatch(key, list, "a list of numbers");

    private double ToNumber(string key, JsonElement json) =>
        json.ValueKind == JsonValueKind.Number && json.TryGetDouble(out double number) && double.IsFinite(number)
            ? number
            : throw Mismatch(key, json, json.ValueKind == JsonValueKind.String ? "a number without quotes" : "a finite number");

    // The parser lets half a surrogate pair through, and fails only when the text is asked for.
    private string Unescaped(Func<string> read)
    {
        try
        {
            return read();
        }
        catch (InvalidOperationException)
        {
            throw Error("A string is not valid Unicode.", "Remove its \\u escapes.");
        }
    }

    private InvalidInputException Mismatch(string key, JsonElement json, string expected) =>
        Error($"The value of {Name(key)} is {Shortened(Unescaped(json.GetRawText))}.", $"Make it {expected}.");

    private string Name(string key) => $"\"{prefix}{Shortened(key)}\"";
}
