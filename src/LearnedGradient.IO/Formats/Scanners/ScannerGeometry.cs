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

    /// <summary>
    /// The pitch of a stage that rises evenly as it turns. Rows count downwards, so the source then moves towards higher ones.
    /// </summary>
    /// <param name="heights">The height of the object in each view, in mm.</param>
    /// <param name="angles">The angle of each view.</param>
    /// <param name="tolerance">How far from an even rise a view may be.</param>
    /// <exception cref="UnusableFileException">It rises unevenly, or the angles are not known.</exception>
    public static double HelicalPitch(double[] heights, double[]? angles, double tolerance)
    {
        double rise = heights[^1] - heights[0];
        double[] turned = angles is null ? [] : Angles.Unwrapped(Angles.FromDegrees(angles));
        if (turned is not [var first, .., var last] || first == last)
            throw Unsupported.Helical($"the object rises by {rise:G3} mm");

        double stray = heights.Zip(turned, (height, angle) => height - heights[0] - rise * (angle - first) / (last - first))
            .Max(Math.Abs);
        return stray <= tolerance
            ? rise * 360 / Math.Abs(last - first)
            : throw Unsupported.NotCircular($"the object's height strays from a helix by {stray:G3} mm");
    }

    /// <summary>Marks intensities, millimetres and degrees, and drops with a warning what no scanner can have.</summary>
    public static ScanMetadata Checked(ScanMetadata stated, int rows, int columns, List<string> warnings)
    {
        if (stated.SourceToDetector < stated.SourceToAxis)
        {
            warnings.Add(
                $"SOD and SDD are not used, as they put the detector ({stated.SourceToDetector:G6} mm from the source) " +
                $"before the axis ({stated.SourceToAxis:G6} mm).");
            stated = stated with { SourceToAxis = null, SourceToDetector = null };
        }

        if (Math.Abs(stated.LaminographyDegrees ?? 0) > VolumeLimits.LaminographyDegrees)
        {
            throw new UnusableFileException(
                $"Its axis is tilted by {Math.Abs(stated.LaminographyDegrees ?? 0):G4} degrees, " +
                $"and the limit is {VolumeLimits.LaminographyDegrees}.",
                "Reconstruct it with the scanner's software.");
        }

        if (stated.HelicalPitch is { } pitch)
            warnings.Add(UncheckedSign("pitch", $"ScanOptions.HelicalPitch the value {-pitch:G6}"));
        if (stated.LaminographyDegrees is { } tilt)
            warnings.Add(UncheckedSign("tilt", $"ScanOptions.LaminographyAngleDegrees the value {-tilt:G6}"));
        return stated with
        {
            Center = Within(stated.Center, Middle(columns), columns / 2.0, "column of the axis"),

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

    private static string UncheckedSign(string quantity, string setting) =>
        $"The sign of this scanner's {quantity} has not been checked on a real scan. If the image is blurred, give {setting}.";
}
