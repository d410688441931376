namespace LearnedGradient.IO;

/// <summary>Reads the small arrays beside a scan. What is there but cannot be used leaves a warning that says why.</summary>
internal sealed class StatedValues(ArrayArchive archive)
{
    private const int MostOtherLinks = 3;
    private const string GiveAngles = "Give the angles with ScanOptions.AnglesPath.";

    private readonly List<string> warnings = archive.Omission is { } omission ? [omission] : [];
    private readonly HashSet<UnreadableMember> reported = [];

    public ArrayArchive Archive => archive;

    /// <summary>The warnings so far, and then the broken links that nothing has asked for.</summary>
    public IReadOnlyList<string> Warnings
    {
        get
        {
            string[] others =
                [.. archive.Unreadable.Where(member => member.IsBroken).Except(reported).Select(link => link.Reason)];
            string[] more = others.Length > MostOtherLinks ? [$"{others.Length - MostOtherLinks} more links lead nowhere."] : [];
            return [.. warnings.Distinct(), .. others.Take(MostOtherLinks), .. more];
        }
    }

    public void Warn(string warning) => warnings.Add(warning);

    /// <summary>The first of these names that exists under <paramref name="prefix"/>.</summary>
    public NumericArray? Find(string prefix, params string[] names)
    {
        if (archive.Find(prefix, names) is { } array)
            return array;

        // A broken link may stand for the array itself, or for a group that holds it.
        foreach (UnreadableMember member in archive.Unreadable)
        {
            if (names.Any(name => $"{prefix}{name}/".StartsWith($"{member.Name}/", StringComparison.OrdinalIgnoreCase))
                && reported.Add(member))
                Warn($"{member.Reason} {(member.IsBroken ? $"The scan is read without it. {Gap.Remedy}" : "It is ignored.")}");
        }

        return null;
    }

    /// <summary>Null unless the array is a scalar or a vector that can be read in full.</summary>
    public double[]? List(NumericArray? array)
    {
        if (array is null)
            return null;
        if (array is not { IsList: true, IsText: false })
            return Ignore<double[]>(array, array.Count == 0 ? "is empty" : "is not a number or a list of numbers");

        try
        {
            bool isWritten = array.Gaps.All(gap => gap.Loss is not null);
            return isWritten ? array.ReadList() : Ignore<double[]>(array, "was not written in full");
        }
        catch (InvalidInputException error)
        {
            Warn($"{array.Name} cannot be read, and is ignored. {error.Message}");
            return null;
        }
    }

    /// <summary>A finite number; the first, if it was recorded with every frame.</summary>
    public double? Number(NumericArray? array) => List(array) is not [var number, ..] ? null
        : double.IsFinite(number) ? number
        : Ignore<double?>(array!, $"is {number}");

    public double? Length(NumericArray? array) =>
        Number(array) is var length && length <= 0 ? Ignore<double?>(array!, $"is {length}, which is no length") : length;

    /// <summary>Adds the first usable spacing among these names, in millimetres if its unit is known.</summary>
    public ScanMetadata WithSpacing(ScanMetadata metadata, string prefix, params string[] names)
    {
        foreach (string name in names)
        {
            if (Find(prefix, name) is not { } array || Length(array) is not { } spacing)
                continue;

            string? unit = UnitOf(array);
            if (LengthUnits.InMillimetres(unit) is { } millimetres)
                return metadata with { DetectorSpacing = spacing * millimetres, LengthUnit = "mm" };
            if (unit is not null)
                Warn($"The unit \"{unit}\" of {array.Name} is not known, so lengths and values are in that unit.");
            return metadata with { DetectorSpacing = spacing };
        }

        return metadata;
    }

    /// <summary>
    /// Adds the energy and the propagation distance, where one of their names has a known unit. Only phase retrieval needs them,
    /// and asks for what it lacks, so nothing is warned of.
    /// </summary>
    public ScanMetadata WithBeam(ScanMetadata metadata, string prefix, string[] energies, string[] distances)
    {
        double? First(string[] names, Func<string?, double?> unit) => names.Select(name => archive.Find(prefix, name))
            .Select(array => array is null ? null : new StatedValues(archive).Number(array) * unit(UnitOf(array)))
            .FirstOrDefault(value => value > 0);
        return metadata with
        {
            Energy = First(energies, unit => unit?.Trim().ToUpperInvariant() switch { "KEV" => 1, "EV" => 1e-3, _ => null }),
            PropagationDistance = First(distances, LengthUnits.InMillimetres),
        };
    }

    /// <summary>Adds angles in the unit that the array states, or else in the one that its name or layout implies.</summary>
    /// <param name="metadata">What is known so far.</param>
    /// <param name="array">The angles.</param>
    /// <param name="views">What the number of views may be.</param>
    /// <param name="impliedUnit">The unit if the array states none.</param>
    /// <param name="select">Picks the views' angles from a list that may have others too.</param>
    public ScanMetadata WithAngles(
        ScanMetadata metadata,
        NumericArray? array,
        long[] views,
        string? impliedUnit = null,
        Func<double[], double[]>? select = null)
    {
        if (array is null || List(array) is not { } listed)
            return metadata;

        double[] angles = select?.Invoke(listed) ?? listed;
        string? fault =
            !views.Contains(angles.Length) ? $"its {listed.Length} angles do not match the views"
            : Array.FindIndex(angles, angle => !double.IsFinite(angle)) is >= 0 and var view ? $"view {view} is at {angles[view]}"
            : angles.Length > 1 && Array.TrueForAll(angles, angle => angle == angles[0]) ? $"every view is at {angles[0]}"
            : null;
        if (fault is not null)
        {
            Warn($"{array.Name} is ignored, as {fault}. {GiveAngles}");
            return metadata;
        }

        string? unit = UnitOf(array);
        metadata = metadata.WithAngles(angles, unit ?? impliedUnit);
        if (unit is not null && !metadata.AngleUnitIsStated)
            Warn($"The unit \"{unit}\" of {array.Name} is not known. Say which it is with ScanOptions.AngleUnit.");
        return metadata;
    }

    public static string? UnitOf(NumericArray array) =>
        (array.Attribute("units") ?? array.Attribute("unit")) is var unit && string.IsNullOrWhiteSpace(unit) ? null : unit;

    private T? Ignore<T>(NumericArray array, string fault)
    {
        Warn($"{array.Name} {fault}, and is ignored.");
        return default;
    }
}
