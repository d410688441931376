namespace LearnedGradient.IO;

/// <summary>Makes line integrals p linear in the path again, as <c>p + c p²</c>.</summary>
internal sealed class HardeningCorrection(double coefficient) : InPlaceStep
{
    public double Coefficient => coefficient;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Options.BeamHardening is not { } asked)
            return null;
        if ((asked.Value ?? BeamHardening.Find(scan.Sample, scan.SliceFor("ScanOptions.BeamHardening = Auto"))) is not { } c)
        {
            scan.Notes.Warn(
                "Too little of the object is of one material to show beam hardening. Give ScanOptions.BeamHardening a number.");
            return null;
        }

        // Rounded as it is shown, so that giving it again gives the same image.
        c = asked.Value is null ? double.Parse($"{c:G4}", provider: null) : Require.Finite(c, "beam hardening");
        double most = scan.Sample.TypicalExtremes().High;
        if (2 * c * most < -1)
        {
            throw scan.Notes.Error(
                $"With a coefficient of {c}, more matter would absorb less.",
                "Give ScanOptions.BeamHardening one nearer to zero.");
        }

        string source = asked.Value is null ? "found from the data" : "from ScanOptions.BeamHardening";
        scan.Notes.Record(
            "Hardening", $"coefficient {c:G4}, which adds {100 * c * most:0.#}% to the largest line integrals", source);
        return new HardeningCorrection(c);
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        foreach (ref float p in sinogram.Values.AsSpan())
            p += (float)coefficient * p * p;
        return 0;
    }
}
