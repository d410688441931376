using System.Text.RegularExpressions;

namespace LearnedGradient.IO;

/// <summary>What the heading of a column or a list says about angles.</summary>
internal static partial class AngleHeading
{
    public static bool NamesAngles(string heading) => Name().IsMatch(heading);

    public static bool StatesUnit(string heading) => UnitIn(heading) is not null;

    /// <summary>The one heading that names angles or, if none does, the one that states their unit.</summary>
    public static int? Find(string[] headings)
    {
        Func<string, bool> test = headings.Any(NamesAngles) ? NamesAngles : StatesUnit;
        return headings.Count(test) == 1 ? Array.FindIndex(headings, test.Invoke) : null;
    }

    /// <summary>The angles, converted to degrees from the unit of the first heading that states one.</summary>
    public static ScanMetadata Apply(double[] angles, params IEnumerable<string> headings)
    {
        string? unit = headings.Select(UnitIn).FirstOrDefault(stated => stated is not null);
        return new ScanMetadata
        {
            AnglesDegrees = unit switch
            {
                "rad" => Array.ConvertAll(angles, double.RadiansToDegrees),
                "mrad" => Array.ConvertAll(angles, angle => double.RadiansToDegrees(angle / 1000)),
                _ => angles,
            },
            AngleUnitIsStated = unit is not null,
        };
    }

    /// <summary>A heading that mentions two units states neither.</summary>
    private static string? UnitIn(string heading)
    {
        IEnumerable<string> units = Unit().Matches(heading)
            .Select(unit => unit.Groups["mrad"].Success ? "mrad" : unit.Groups["rad"].Success ? "rad" : "deg");
        return units.Distinct().ToArray() is [var only] ? only : null;
    }

    [GeneratedRegex(@"angle|theta|winkel|θ|^deg(rees?)?$|^rad(ians?)?$", RegexOptions.IgnoreCase)]
    private static partial Regex Name();

    // A whole word, as in "anglesRad" but not "radius". After a number, as in "180 degree scan", it is that number's unit.
    [GeneratedRegex("""
        (?<![0-9][ _-]?)
        (?: (?: (?<!\p{L}) | (?<=\p{Ll})(?=\p{Lu}) | (?<=(?i:angles?|thetas?)) )
            (?i: deg(?:rees?|s)? | (?<rad>rad(?:ians?|s)?) | (?<mrad>mrad|milliradians?) )
          | ° )
        (?!\p{L})
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Unit();
}
