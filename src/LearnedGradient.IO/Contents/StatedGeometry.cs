namespace LearnedGradient.IO;

/// <summary>Turns what a file says of its geometry into this library's units.</summary>
internal static class StatedGeometry
{
    /// <summary>Adds angles whose unit may be named anywhere in <paramref name="label"/>, as in "theta (rad)".</summary>
    public static ScanMetadata WithAngles(this ScanMetadata metadata, double[] angles, string? label)
    {
        bool Mentions(string unit) => label?.Contains(unit, StringComparison.OrdinalIgnoreCase) == true;

        bool isDegrees = Mentions("deg") || Mentions("°"), isRadians = !isDegrees && Mentions("rad") && !Mentions("grad");
        double prefix = Mentions("mrad") || Mentions("mdeg") || Mentions("millirad") || Mentions("millideg") ? 1e-3 : 1;
        return metadata with
        {
            AnglesDegrees = Array.ConvertAll(angles, angle => prefix * (isRadians ? double.RadiansToDegrees(angle) : angle)),
            AngleUnitIsStated = isDegrees || isRadians,
        };
    }
}
