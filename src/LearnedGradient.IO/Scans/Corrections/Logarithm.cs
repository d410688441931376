namespace LearnedGradient.IO;

/// <summary>From transmission, or from counts g as <c>-log((g + 1) / photons)</c>, to line integrals.</summary>
internal sealed class Logarithm(PhotonCounts? dose) : InPlaceStep
{
    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Kind == DataKind.Intensities && 2 * scan.Sample.Values.Count(value => value > 0) < scan.Sample.Values.Length)
        {
            throw scan.Notes.Error(
                "Most readings are at or below the dark field, or have no flat field, which is too many to repair.",
                "Check the flat and dark fields, and that the values are intensities.");
        }

        return scan.Kind == DataKind.LineIntegrals ? null : new Logarithm(scan.Dose);
    }

    /// <summary>The way back to counts, in place. Whole numbers come back whole.</summary>
    public static void ToCounts(Sinogram lineIntegrals, PhotonCounts dose)
    {
        const float Rounding = 4e-6f;
        foreach (ref float value in lineIntegrals.Values.AsSpan())
        {
            float count = Math.Max(0, (float)dose.Photons * MathF.Exp(-value) - 1), whole = MathF.Round(count);
            value = Math.Abs(count - whole) <= Rounding * (count + 1) ? whole : count;
        }
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        if (dose is not null)
        {
            Spans.Add(sinogram.Values, 1, sinogram.Values);
            Spans.Divide(sinogram.Values, (float)dose.Photons, sinogram.Values);
        }

        Transmission.NegativeLog(sinogram);
        return 0;
    }
}
