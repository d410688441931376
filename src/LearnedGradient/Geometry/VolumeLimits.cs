namespace LearnedGradient;

/// <summary>The largest scan of a volume that is accepted. Each detector row is bound by <see cref="Limits"/> too.</summary>
internal static class VolumeLimits
{
    public const int Slices = 16384;

    public const int DetectorRows = 16384;

    /// <summary>
    /// More than any misalignment. The corrections and the calibration take the rows to lie nearly across the axis.
    /// </summary>
    public const double RollDegrees = 15;

    /// <summary>Steeper rays run nearly along the axis, and every view then shows the same.</summary>
    public const double LaminographyDegrees = 75;

    /// <summary>The voxels, and the rays, of one operator: 4 GB of each. A larger scan is worked on in slabs.</summary>
    public const long Values = 1 << 30;

    /// <summary>The geometry itself, if an operator may work on all of it at once.</summary>
    public static VectorGeometry RequireOnePiece(VectorGeometry geometry) => Math.Max(geometry.Voxels, geometry.Rays) <= Values
        ? geometry
        : throw new ArgumentException(
            $"An operator on volumes takes at most {Values} voxels and as many rays, but there are {geometry.Voxels} voxels " +
            $"and {geometry.Rays} rays. Reconstruct fewer slices at once, or bin the detector.");
}
