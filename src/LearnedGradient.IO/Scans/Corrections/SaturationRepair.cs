namespace LearnedGradient.IO;

/// <summary>Treats the readings that the detector clipped as bounds, and finds the open beam if that was clipped too.</summary>
/// <param name="raw">The stored values, which show what was clipped.</param>
/// <param name="level">The reading at which they are.</param>
/// <param name="sample">The sample's line integrals, before this step.</param>
/// <param name="offset">The logarithm of the true open beam over the clipped one.</param>
internal sealed class SaturationRepair(RawStack raw, float level, Sinogram sample, double offset) : InPlaceStep
{
    // So many rows of a volume are looked at, since the object may cover all of the sample.
    private const int Probes = 4;

    // The open beam is looked for up to exp(2), or 7 times the level. Below 3% more, the noise of the air alone is clipped.
    private const double MaxOffset = 2, MinOffset = 0.03;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        if (scan.Kind == DataKind.LineIntegrals || !scan.Options.Heeds(Flaws.Saturation) || scan.IsDoubted)
            return null;

        Func<int, Sinogram> probe = (scan with { Steps = [], Sample = scan.Raw.Sample }).Probe();
        IEnumerable<int> rows = [scan.Raw.SampleRow, .. scan.Panel is null ? [] : Compute.Spread(Probes, scan.Shape.Slices)];
        return rows.Select(row => Saturation.Level(probe(row).Filled())).FirstOrDefault(found => found is not null) is { } level
            ? new SaturationRepair(scan.Raw, level, scan.Sample, offset: 0)
            : null;
    }

    /// <summary>If the clipped rays read as air, so were the flats clipped, and only the image can show the open beam.</summary>
    public override CorrectionStep WithGeometry(CorrectionContext scan)
    {
        bool[] isClipped = Saturation.Clipped(raw.Sample, level);
        double bound = sample.Values.Where((_, index) => isClipped[index]).Select(p => (double)p).Where(double.IsFinite).Median();
        double fraction = isClipped.Count(clipped => clipped) / (double)isClipped.Length;
        string amount = fraction > 0 ? $"{100 * fraction:0.#}% of the readings in row {raw.SampleRow}" : "some readings";
        string what = $"Detector saturation: {amount} are clipped at {level:G6}, and are taken as bounds.";
        const string Remedy = "Scan with a shorter exposure. ScanOptions.Ignore = Saturation leaves the readings as they are.";
        double? found = bound > MinOffset ? 0
            : raw.HasSinograms && fraction > 0 ? Levelling.Parameter(Completed, scan.Geometry!.Slice.Geometry, 0, MaxOffset)
            : null;
        scan.Notes.Warn(found switch
        {
            null => $"{what} If the flat field is clipped too, the object is too small and too faint. {Remedy}",
            > MinOffset => $"{what} The flat field is clipped too. I0 is taken as {Math.Exp(found.Value):0.##} times that, " +
                $"which makes the image level, so values are approximate. {Remedy}",
            _ => $"{what} The object's thinnest parts may be wrong. {Remedy}",
        });
        return found > MinOffset ? new SaturationRepair(raw, level, sample, found.Value) : this;

        Sinogram Completed(double trial)
        {
            Sinogram row = sample.Clone();
            Saturation.Complete(row, isClipped, trial);
            Gaps.FillViews(row, [.. Enumerable.Range(0, row.Views).Except(scan.KeptViews)]);
            return row.Filled();
        }
    }

    public override int Apply(int slice, Sinogram sinogram) =>
        Saturation.Complete(sinogram, Saturation.Clipped(raw.Read(slice), level), offset);

    public override string DescribeRepairs(long count) =>
        $"{Wording.Count(count, "saturated reading")}, from the object's flanks";
}
