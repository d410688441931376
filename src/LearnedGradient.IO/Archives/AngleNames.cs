namespace LearnedGradient.IO;

/// <summary>Finds a scan's angles by their name, such as <c>theta</c>, <c>anglesRad</c> or <c>proj_angles_deg</c>.</summary>
internal static class AngleNames
{
    private static readonly string[] Openings = ["", "rotation", "rot", "projection", "proj", "view", "scan", "tilt"];
    private static readonly string[] Words = ["angles", "theta", "angle", "thetas"];
    private static readonly string[] Units = ["deg", "degs", "degree", "degrees", "rad", "rads", "radian", "radians"];

    /// <summary>The best vector in the scan's own group, and the unit in its name. One that fits the scan comes first.</summary>
    public static (NumericArray? Angles, string? Unit) Beside(ArrayArchive archive, NumericArray data)
    {
        string group = ArrayArchive.PrefixOf(data.Name);
        return archive.Arrays
            .Where(array => array != data && ArrayArchive.PrefixOf(array.Name) == group)
            .SelectMany(array => Readings(OwnName(array)), (array, name) => (Array: array, name.Rank, name.Unit))
            .OrderByDescending(found => found.Array.IsList && data.Shape.Contains((long)found.Array.Count))
            .ThenBy(found => (found.Unit is null, found.Rank))
            .Select(found => ((NumericArray?)found.Array, found.Unit))
            .FirstOrDefault();
    }

    public static bool IsNamedSo(NumericArray array) => Readings(OwnName(array)).Any();

    public static string? UnitInName(NumericArray array) => Readings(OwnName(array)).FirstOrDefault().Unit;

    private static string OwnName(NumericArray array) => array.Name[ArrayArchive.PrefixOf(array.Name).Length..];

    /// <summary>The ways in which a name can be read as one of angles. The plainest has the lowest rank.</summary>
    private static IEnumerable<(int Rank, string? Unit)> Readings(string name)
    {
        string letters = string.Concat(name.Where(char.IsLetterOrDigit)).ToLowerInvariant();
        int rank = 0;
        foreach (string stem in Openings.SelectMany(_ => Words, (opening, word) => opening + word))
        {
            rank++;
            if (letters == stem)
                yield return (rank, null);
            else if (Array.Find(Units, unit => letters == stem + unit || letters == $"{stem}in{unit}") is { } unit)
                yield return (rank, unit);
        }
    }
}
