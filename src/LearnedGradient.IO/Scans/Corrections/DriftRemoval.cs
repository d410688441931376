namespace LearnedGradient.IO;

/// <summary>Subtracts from each view what the air reads in it, which a fading beam or a wrong open beam makes nonzero.</summary>
internal sealed class DriftRemoval(AirOffsets sample) : InPlaceStep
{
    // Another slice's own air is believed within this share of the sample's contrast. Beyond it, something covers the ends.
    private const double Alike = 0.1;

    public static CorrectionStep? Plan(CorrectionContext scan)
    {
        // The air of a panel without flats is measured in many rows at once, which a passing holder does not mislead.
        bool isMeasured = scan is { Panel: not null, Kind: DataKind.Intensities }
            && scan.Stored is { Flats: null, Metadata.OpenBeam: null }
            && scan.Options is { FlatPath: null, Photons: null };
        if (isMeasured || !scan.Options.Heeds(Flaws.Drift) || scan.IsDoubted || !scan.Sample.ShowsObject()
            || AirOffsets.Measure(scan.Sample) is not { IsSignificant: true } air)
            return null;

        scan.Notes.Record(
            "Air",
            $"reads {air.ByView[0]:G3} in the first view and {air.ByView[^1]:G3} in the last, which is taken out",
            "ScanOptions.Ignore = Drift leaves it");
        return new DriftRemoval(air);
    }

    public override int Apply(int slice, Sinogram sinogram)
    {
        double[] offsets = AirOffsets.Measure(sinogram)?.ByView is { } own
            && own.Zip(sample.ByView, (a, b) => a - b).Rms() < Alike * sample.Contrast
            ? own
            : sample.ByView;
        for (int view = 0; view < sinogram.Views; view++)
            Spans.Subtract(sinogram.View(view), (float)offsets[view], sinogram.View(view));
        return 0;
    }
}
