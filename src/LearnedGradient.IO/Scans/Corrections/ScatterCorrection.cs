namespace LearnedGradient.IO;

/// <summary>
/// Takes out the <see cref="ScatterField"/> that the air shows, and then the even part that only the image does.
/// </summary>
internal sealed class ScatterCorrection(ScatterField? field, double even) : InPlaceStep
{
    // The field is smooth, so this many rows give it for all.
    private const int Probes = 24;

    // The even part is looked for up to this fraction of the darkest readings. Below the other, it is within the error of the
    // fit.
    private const double MaxEven = 0.75, Slight = 0.05;

    // A flat-field keeps the air level to about a thousandth of the beam. Three times that is worth a warning.
    private const double PlainGlow = 0.003;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Options.Scatter is not { } asked)
        {
            WarnOfGlow(scan);
            return null;
        }

        double darkest = Darkest(scan.Sample);
        if (asked.Value is { } given)
        {
            if (!(given >= 0 && given < darkest))
            {
                throw scan.Notes.Error(
                    $"The scatter must be a fraction of I0 below the darkest readings, {darkest:G3}, but is {given}.",
                    "Give ScanOptions.Scatter less, or use ScanOptions.Scatter = Auto.");
            }

            scan.Notes.Record("Scatter", $"{100 * given:G3}% of I0, subtracted", "from ScanOptions.Scatter");
            return given > 0 ? new ScatterCorrection(null, given) : null;
        }

        // An uneven beam can pass for a field, but one whose removal brightens the object.
        ScatterField? field = scan.Options.SeparateSlices
            ? null
            : ScatterField.Fit([.. Compute.Spread(Probes, scan.Shape.Slices)], scan.Probe(), scan.Aspect);
        if ((Completed(scan, field) ?? (field is null ? null : Completed(scan, null))) is not var (step, fraction, shape))
        {
            scan.Notes.Record("Scatter", "none shows in the air or in the image, so none is taken out");
            return null;
        }

        scan.Notes.Record("Scatter", $"{100 * fraction:0}% of the darkest readings, {shape}, subtracted", "found from the data");
        return step;
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        field?.Subtract(slice, sinogram);
        if (even != 0)
            ScatterField.SubtractEven(sinogram, even);
        return 0;
    }

    private static double Darkest(Sinogram lineIntegrals) => Math.Exp(-lineIntegrals.TypicalExtremes().High);

    /// <summary>
    /// A field with its even part, and the fraction of the darkest readings that both make; null if that is slight.
    /// </summary>
    private static (ScatterCorrection Step, double Fraction, string Shape)? Completed(CorrectionContext scan, ScatterField? field)
    {
        // The field may be too strong behind the object, where it was not fitted. So with one, the even part may be negative.
        (double darkest, double primary) = (Darkest(scan.Sample), Darkest(Corrected(0)));
        (double min, double max) = (Math.Min(0, primary - darkest), MaxEven * primary);
        double even = scan.Raw.HasSinograms ? Levelling.Parameter(Corrected, scan.Geometry!.Slice.Geometry, min, max) ?? 0 : 0;
        even = Math.Abs(even) > Slight * primary ? even : 0;
        double fraction = 1 - Darkest(Corrected(even)) / darkest;
        return fraction > Slight / 2
            ? (new(field, even), fraction, field is null ? "even" : $"spread over {field.Width:0} pixels")
            : null;

        Sinogram Corrected(double trial)
        {
            Sinogram row = scan.Sample.Clone();
            new ScatterCorrection(field, trial).Apply(scan.Raw.SampleRow, row);
            return row;
        }
    }

    /// <summary>Without flats, a beam that is brightest in its middle looks the same.</summary>
    private static void WarnOfGlow(CorrectionContext scan)
    {
        if (scan.Steps.OfType<Normalization>().Any(step => step.HasFlats) && scan.Sample.ShowsObject()
            && ScatterField.Glow(scan.Sample) > PlainGlow && !PhaseStrength.HasFringes(scan))
        {
            scan.Notes.Warn(
                "The air brightens towards the object on both sides, as scatter makes it. The middle of the object will be too " +
                "dark. ScanOptions.Scatter = Auto takes it out.");
        }
    }
}
