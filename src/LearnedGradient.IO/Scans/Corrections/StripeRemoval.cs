namespace LearnedGradient.IO;

/// <summary>Ring-artifact removal: takes out the stripes that become rings in the image.</summary>
/// <param name="axisIn">The cell on which the axis falls in each row, once that is known.</param>
internal sealed class StripeRemoval(Func<int, double>? axisIn = null) : InPlaceStep
{
    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        // Line integrals have been through someone's hands already, so they are left as they are unless their rings are heavy.
        bool isHeavy = scan is { Options.Stripes: null, Kind: DataKind.LineIntegrals, IsDoubted: false }
            && scan.Options.Heeds(Flaws.All) && scan.Sample.ShowsObject() && Stripes.AreHeavy(scan.Sample);
        StripeTreatment usual = scan.Kind == DataKind.Intensities || isHeavy ? StripeTreatment.Remove : StripeTreatment.Keep;
        if ((scan.Options.Stripes ?? usual) == StripeTreatment.Keep)
            return null;
        if (scan.Kind == DataKind.Counts)
            throw scan.Notes.Error("Ring artifacts cannot be removed from photon counts.", "Use ScanOptions.Kind = Intensities.");

        string source = scan.Options.Stripes is null ? "ScanOptions.Stripes = Keep leaves them" : "from ScanOptions.Stripes";
        scan.Notes.Record(
            "Rings", isHeavy ? "stripes removed, as they would make heavy ring artifacts" : "stripes removed", source);
        return new StripeRemoval();
    }

    /// <summary>Where the detector moves between views, nothing of the object stands still on it.</summary>
    public override CorrectionStep WithGeometry(CorrectionContext scan) =>
        scan.Steps.OfType<ShiftCorrection>().Any() ? this : new StripeRemoval(scan.AxisIn);

    public override int Apply(int slice, Sinogram sinogram)
    {
        Stripes.Remove(sinogram, axisIn?.Invoke(slice));
        return 0;
    }
}
