namespace LearnedGradient;

/// <summary>
/// Finds a panel's roll as the one that lets a volume explain its sample best. Conjugate rays are more precise, but they go by
/// the outline, which in a rounded object shows no roll.
/// </summary>
internal static class RollSearch
{
    // The fraction of the misfit that chance, and the pixels' own error, may put on one side of the truth.
    private const double OneSided = 0.05;

    /// <summary>Null unless another roll than the stated one clearly lowers the residual.</summary>
    /// <param name="readRow">The line integrals of a detector row. Any threads may call it.</param>
    /// <param name="geometry">The scan, with its centre.</param>
    /// <param name="views">Those that may be used.</param>
    public static RollEstimate? Find(Func<int, Sinogram> readRow, RotaryScan geometry, int[] views)
    {
        if (SampleFit.Try(() => ScanSample.OfVolume(readRow, geometry.ToVectors(new(1, 1, 1, 1e-12)), views)) is not { } stated
            || Diagnosis.Of(MisfitCause.Roll, stated, GeometryRemedies.Rolled(stated)) is not { After: var best })
            return null;

        // The misfit is its least plus curvature * error², and all of the excess that is left may be pulling one way.
        double degrees = best.Sample.Rotary!.Panel.RollDegrees, change = degrees - geometry.Panel.RollDegrees;
        double curvature = (stated.Misfit - best.Misfit) / (change * change);
        return new(degrees, Math.Sqrt((best.Excess + OneSided * best.Misfit) / curvature), IsClear: false);
    }
}
