namespace LearnedGradient.IO;

/// <summary>Reads geometry from the small arrays beside a scan. A value that makes no sense counts as not stated.</summary>
internal static class StatedGeometry
{
    public static double? Length(NumericArray? array) =>
        array is { IsList: true, IsText: false } && array.ReadList()[0] is > 0 and < double.PositiveInfinity and var length
            ? length
            : null;

    /// <summary>Adds angles in the unit that the array states, or else in the one that its layout prescribes.</summary>
    public static ScanMetadata WithAngles(this ScanMetadata metadata, NumericArray? array, string? prescribedUnit = null)
    {
        if (array is not { IsList: true, IsText: false } || array.ReadList() is var angles && !angles.All(double.IsFinite))
            return metadata;

        return metadata.WithAngles(angles, UnitOf(array) ?? prescribedUnit);
    }

    /// <summary>Adds angles whose unit may be named anywhere in <paramref name="label"/>, as in "theta (rad)".</summary>
    public static ScanMetadata WithAngles(this ScanMetadata metadata, double[] angles, string? label)
    {
        bool Mentions(string unit) => label?.Contains(unit, StringComparison.OrdinalIgnoreCase) == true;

        bool isDegrees = Mentions("deg") || Mentions("°"), isRadians = !isDegrees && Mentions("rad") && !Mentions("grad");
        return metadata with
        {
            AnglesDegrees = isRadians ? Array.ConvertAll(angles, double.RadiansToDegrees) : angles,
            AngleUnitIsStated = isDegrees || isRadians,
        };
    }

    /// <summary>Adds the detector's spacing, in millimetres if its unit is known.</summary>
    public static ScanMetadata WithSpacing(this ScanMetadata metadata, NumericArray? array)
    {
        if (array is null || Length(array) is not { } spacing)
            return metadata;

        return LengthUnits.InMillimetres(UnitOf(array)) is { } millimetres
            ? metadata with { DetectorSpacing = spacing * millimetres, LengthUnit = "mm" }
            : metadata with { DetectorSpacing = spacing };
    }

    private static string? UnitOf(NumericArray array) => array.Attribute("units") ?? array.Attribute("unit");
}
