namespace LearnedGradient.IO;

/// <summary>Takes out the stripes that become rings in the image.</summary>
internal sealed class StripeRemoval : InPlaceStep
{
    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        // Line integrals have been through someone's hands already, and are left as they are unless asked.
        StripeTreatment usual = scan.Kind == DataKind.Intensities ? StripeTreatment.Remove : StripeTreatment.Keep;
        if ((scan.Options.Stripes ?? usual) == StripeTreatment.Keep)
            return null;
        if (scan.Kind == DataKind.Counts)
            throw scan.Notes.Error("The stripes of photon counts cannot be removed.", "Use ScanOptions.Kind = Intensities.");

        string source = scan.Options.Stripes is null ? "ScanOptions.Stripes = Keep leaves them" : "from ScanOptions.Stripes";
        scan.Notes.Record("Stripes", "removed", source);
        return new StripeRemoval();
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        Stripes.Remove(sinogram);
        return 0;
    }
}
