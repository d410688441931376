using System.Globalization;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>What the name of a picture in a folder says about it.</summary>
internal sealed partial class FrameName
{
    private readonly string stem, extension;

    /// <summary>Reads <paramref name="name"/>, the part of the path that follows the scan's folder.</summary>
    public FrameName(string path, string name)
    {
        (stem, extension) = (System.IO.Path.GetFileNameWithoutExtension(name), System.IO.Path.GetExtension(name));
        Path = path;
        Folder = System.IO.Path.GetDirectoryName(name) ?? "";
        Pattern = Starred(_ => true);
        Words = WordsOf(stem);
        Numbers = [.. Number().Matches(stem).Select(number => double.Parse(number.ValueSpan, CultureInfo.InvariantCulture))];
    }

    /// <summary>By the numbers in the names, so that 9 comes before 10, and 0.25 before 0.5.</summary>
    public static Comparer<FrameName> NaturalOrder { get; } = Comparer<FrameName>.Create((left, right) =>
        left.Numbers.AsSpan().SequenceCompareTo(right.Numbers) is not 0 and var order
            ? order
            : string.CompareOrdinal(left.Path, right.Path));

    public string Path { get; }

    /// <summary>The subfolder that holds it, or nothing.</summary>
    public string Folder { get; }

    public double[] Numbers { get; }

    /// <summary>The name with a star for each number, which the frames of one sequence share.</summary>
    public string Pattern { get; }

    public string[] Words { get; }

    public static string[] WordsOf(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>Whether the frames of a sequence differ in their first, second ... number.</summary>
    public static bool Varies(FrameName[] sequence, int place) =>
        sequence.Any(frame => frame.Numbers[place] != sequence[0].Numbers[place]);

    /// <summary>The first step in a sequence's numbering that is much longer than most, if there is one.</summary>
    public static (FrameName Before, FrameName After)? Gap(FrameName[] sequence)
    {
        // With a time stamp or a second counter in the names, the steps mean nothing.
        int[] varying = [.. Enumerable.Range(0, sequence[0].Numbers.Length).Where(place => Varies(sequence, place))];
        if (varying is not [int counter])
            return null;

        double[] steps = [.. sequence.Zip(sequence[1..], (one, next) => next.Numbers[counter] - one.Numbers[counter])];
        double usual = steps.Order().ElementAt((steps.Length - 1) / 2);
        return Array.FindIndex(steps, step => step > 1.5 * usual) is >= 0 and var at ? (sequence[at], sequence[at + 1]) : null;
    }

    public bool Says(string[] words) => Words.Any(words.Contains);

    /// <summary>Whether the name or its pattern starts so, with or without the subfolder.</summary>
    public bool StartsWith(string start) =>
        new[] { ToString(), Pattern, stem }.Any(name => name.StartsWith(start, StringComparison.OrdinalIgnoreCase));

    /// <summary>Whether the name has this in it, and not merely as part of a longer word or number.</summary>
    public bool Mentions(string part)
    {
        static bool Joins(char one, char next) =>
            (char.IsDigit(one) && char.IsDigit(next)) || (char.IsLetter(one) && char.IsLower(next));

        string name = $" {this} ";
        int at = part == "" ? -1 : name.IndexOf(part, 1, name.Length - 2, StringComparison.OrdinalIgnoreCase);
        return at > 0 && !Joins(name[at - 1], name[at]) && !Joins(part[^1], name[at + part.Length]);
    }

    /// <summary>Whether a letter touches a number, as in ct5s.</summary>
    public bool IsInWord(int place)
    {
        Match number = Number().Matches(stem)[place];
        return $" {stem} ".Substring(number.Index, number.Length + 2).Any(char.IsLetter);
    }

    /// <summary>The name with a star in place of some of its numbers.</summary>
    public string Starred(Func<int, bool> isStarred)
    {
        int place = 0;
        string starred = Number().Replace(stem.Replace('*', '?'), number => isStarred(place++) ? "*" : number.Value);
        return InFolder(starred + extension.ToLowerInvariant());
    }

    public override string ToString() => InFolder(stem + extension);

    private string InFolder(string name) => Folder == "" ? name : $"{Folder}/{name}";

    // A hyphen is a minus sign only where it cannot be joining two parts of the name.
    [GeneratedRegex(@"(?:(?<=^|[_ ])-)?[0-9]+(?:\.[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
