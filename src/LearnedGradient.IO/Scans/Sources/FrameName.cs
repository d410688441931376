using System.Globalization;
using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>What the name of a picture in a folder says about it.</summary>
internal sealed partial class FrameName
{
    private readonly double[] numbers;

    /// <summary>Reads <paramref name="name"/>, the part of the path that follows the scan's folder.</summary>
    public FrameName(string path, string name)
    {
        string extension = System.IO.Path.GetExtension(name), stem = name[..^extension.Length];
        Path = path;
        Pattern = Number().Replace(stem, "*") + extension.ToLowerInvariant();
        Words = WordsOf(stem);
        numbers = [.. Number().Matches(stem).Select(number => double.Parse(number.ValueSpan, CultureInfo.InvariantCulture))];
    }

    /// <summary>By the numbers in the names, so that 9 comes before 10, and 0.25 before 0.5.</summary>
    public static Comparer<FrameName> NaturalOrder { get; } = Comparer<FrameName>.Create((left, right) =>
        left.numbers.AsSpan().SequenceCompareTo(right.numbers) is not 0 and var order
            ? order
            : string.CompareOrdinal(left.Path, right.Path));

    public string Path { get; }

    /// <summary>The name with a star for each number, which the frames of one sequence share.</summary>
    public string Pattern { get; }

    public string[] Words { get; }

    public static string[] WordsOf(string name) => [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>The first step in a sequence's numbering that is much longer than most, if there is one.</summary>
    public static (FrameName Before, FrameName After)? Gap(FrameName[] sequence)
    {
        // With a time stamp or a second counter in the names, the steps mean nothing.
        int[] varying = [.. Enumerable.Range(0, sequence.Min(frame => frame.numbers.Length))
            .Where(place => sequence.Any(frame => frame.numbers[place] != sequence[0].numbers[place]))];
        if (varying is not [int counter])
            return null;

        double[] steps = [.. sequence.Zip(sequence[1..], (one, next) => next.numbers[counter] - one.numbers[counter])];
        double usual = steps.Order().ElementAt((steps.Length - 1) / 2);
        return Array.FindIndex(steps, step => step > 1.5 * usual) is >= 0 and var at ? (sequence[at], sequence[at + 1]) : null;
    }

    public override string ToString() => System.IO.Path.GetFileName(Path);

    // A hyphen is a minus sign only where it cannot be joining two parts of the name.
    [GeneratedRegex(@"(?:(?<=^|[_ ])-)?[0-9]+(?:\.[0-9]+)?")]
    private static partial Regex Number();

    [GeneratedRegex(@"\p{Lu}?\p{Ll}+|\p{Lu}+(?!\p{Ll})")]
    private static partial Regex Word();
}
