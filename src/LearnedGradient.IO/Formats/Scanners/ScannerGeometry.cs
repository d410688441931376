namespace LearnedGradient.IO;

/// <summary>What the geometries of all lab scanners share.</summary>
internal static class ScannerGeometry
{
    public const double MillimetresPerMicrometre = 1e-3;

    /// <summary>Files round their lengths, and one scanner's calibration moves its voxel size by over 1%.</summary>
    private const double VoxelTolerance = 0.02;

    /// <summary>A panel that is turned further is beyond a flaw of mounting.</summary>
    private const double LargestRollDegrees = 45;

    public static double Middle(int pixels) => (pixels - 1) / 2.0;

    public static double[]? EvenAngles(int views, double first, double? step) =>
        step is { } degrees ? [.. Enumerable.Range(0, views).Select(view => first + view * degrees)] : null;

    /// <summary>
    /// The pitch of the pictures. Where it disagrees with the voxel size, that wins: it is what the vendor reconstructs with,
    /// and it knows of any binning.
    /// </summary>
    public static double? Pitch(double? pitch, double? voxel, double? magnification, List<string> warnings)
    {
        double? implied = voxel * magnification;
        if (!(implied / pitch is < 1 - VoxelTolerance or > 1 + VoxelTolerance))
            return pitch ?? implied;

        warnings.Add($"The pixel pitch of {pitch:G5} mm is not used, as the file's voxel size makes it {implied:G5} mm.");
        return implied;
    }

    /// <summary>Marks intensities, millimetres and degrees, and drops with a warning what no scanner can have.</summary>
    public static ScanMetadata Checked(ScanMetadata stated, int rows, int columns, List<string> warnings)
    {
        if (stated.SourceToDetector < stated.SourceToAxis)
        {
            warnings.Add(
                $"The distances are not used, as they put the detector ({stated.SourceToDetector:G6} mm from the source) " +
                $"before the axis ({stated.SourceToAxis:G6} mm).");
            stated = stated with { SourceToAxis = null, SourceToDetector = null };
        }

        return stated with
        {
            Center = Within(stated.Center, Middle(columns), columns / 2.0, "cell of the axis"),

            // A panel that is read out in part may lie wholly above or below the source.
            CenterRow = Within(stated.CenterRow, Middle(rows), Limits.DetectorCells, "central row"),
            RollDegrees = Within(stated.RollDegrees, 0, LargestRollDegrees, "roll in degrees"),
            AngleUnitIsStated = stated.AnglesDegrees is not null,
            LengthUnit = "mm",
            IsLineIntegrals = false,
        };

        double? Within(double? value, double middle, double reach, string name)
        {
            if (value is not { } number || Math.Abs(number - middle) <= reach)
                return value;

            warnings.Add($"The {name} is not used, as {number:G6} is not between {middle - reach} and {middle + reach}.");
            return null;
        }
    }
}
