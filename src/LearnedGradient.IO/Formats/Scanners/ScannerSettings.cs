using System.Globalization;

namespace LearnedGradient.IO;

/// <summary>A scanner's INI file, in any encoding and letter case, with a warning for each value that cannot be used.</summary>
internal sealed class ScannerSettings
{
    private readonly Dictionary<string, Dictionary<string, string>> sections = new(StringComparer.OrdinalIgnoreCase);

    public ScannerSettings(string path)
    {
        Path = path;
        Dictionary<string, string>? section = null;
        foreach (string line in TextFile.Read(path).Split(['\r', '\n'], StringSplitOptions.TrimEntries))
        {
            if (line is ['[', .. var name, ']'])
                section = sections.GetValueOrDefault(name) ?? (sections[name] = new(StringComparer.OrdinalIgnoreCase));
            else if (section is not null && line.Split('=', 2, StringSplitOptions.TrimEntries) is [var key, var value])
                section[key] = value is ['"', .. var quoted, '"'] ? quoted.Trim() : value;
        }
    }

    public string Path { get; }

    public string Folder => ScannerFolder.Of(Path);

    /// <summary>The file's name without its ending.</summary>
    public string Stem => System.IO.Path.GetFileNameWithoutExtension(Path);

    public IEnumerable<string> Sections => sections.Keys;

    public List<string> Warnings { get; } = [];

    /// <summary>A finite number with a decimal point or comma, as the scanner's Windows was set up to write it.</summary>
    public static double? ParseNumber(string text) =>
        double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number) ? number : null;

    /// <summary>Lets a section's keys be found under another heading too.</summary>
    public void Merge(string section, string into)
    {
        sections.TryAdd(into, new(StringComparer.OrdinalIgnoreCase));
        foreach ((string key, string value) in sections[section])
            sections[into][key] = value;
    }

    /// <summary>Null if the key is missing or has nothing after it.</summary>
    public string? Text(string section, string key) =>
        sections.GetValueOrDefault(section)?.GetValueOrDefault(key) is { Length: > 0 } text ? text : null;

    /// <summary>Whether a value starts with a word, as "ON (3)" does with ON.</summary>
    public bool Says(string section, string key, string word) =>
        Text(section, key)?.StartsWith(word, StringComparison.OrdinalIgnoreCase) == true;

    public double? Number(string section, string key) => Number(section, key, _ => true, "a number");

    /// <summary>For offsets, where a scanner writes 0 until they have been measured.</summary>
    public double? NonZero(string section, string key) => Number(section, key) is { } number and not 0 ? number : null;

    public double? Positive(string section, string key) => Number(section, key, number => number > 0, "a positive number");

    public int? Count(string section, string key) =>
        (int?)Number(section, key, number => number is >= 1 and <= int.MaxValue && double.IsInteger(number), "a count");

    public void Reject(string section, string key, string wanted) =>
        Warnings.Add($"{key} is not used, as \"{Text(section, key)}\" is not {wanted}.");

    private double? Number(string section, string key, Func<double, bool> isUsable, string wanted)
    {
        if (Text(section, key) is not { } text)
            return null;
        if (ParseNumber(text) is { } number && isUsable(number))
            return number;

        Reject(section, key, wanted);
        return null;
    }
}
