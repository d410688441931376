namespace LearnedGradient.IO;

/// <summary>
/// Whether any image can explain a scan's data, and if none can, why. It looks at a binned sample, before any method runs.
/// </summary>
internal sealed class ConsistencyCheck
{
    // The rows that make a cone's central slice: enough to quieten the noise, and few enough to lie in the source's plane.
    private const int MinRowsInSlice = 2, MaxRowsInSlice = 8;

    private readonly CorrectionContext scan;

    public ConsistencyCheck(CorrectionContext scan, CancellationToken cancellation)
    {
        this.scan = scan;
        SampleFit[] fits = Fits(scan);
        if (fits.Length == 0)
            return;

        Diagnosis? diagnosis = Diagnosis.Find(fits, cancellation);
        double effect = fits.Max(fit => diagnosis?.Before == fit ? diagnosis.Effect : fit.LikelyError);
        Fit = new(effect) { Diagnosis = diagnosis };
    }

    /// <summary>Null if the scan is blank or tiny.</summary>
    public DataFit? Fit { get; }

    public IEnumerable<Finding> Findings => Fit is null ? [] :
    [
        new(
            "Consistency",
            $"{FitWording.Name(Fit.Grade)}: contradictions in the data change the image by {FitWording.Amount(Fit)}")
        {
            Value = Fit,
        },
    ];

    public IEnumerable<string> Warnings =>
        Fit is { IsAlarming: true } ? [FitWording.Warning("No image explains all of the data", Fit, scan)] : [];

    /// <summary>
    /// The scan's findings, with nothing said to be found that was estimated under a geometry which does not hold.
    /// </summary>
    public IEnumerable<Finding> Revised(IEnumerable<Finding> findings) => findings.Select(finding =>
        finding.Value is Estimate estimate && Fit is { Grade: >= FitGrade.Poor } && IsGeometryInDoubt(Fit)
            ? new(finding.Topic, $"{estimate.Text} (a guess, as the data contradict the geometry)") { IsAssumed = true }
            : finding);

    /// <summary>The warning for a method's image that fits worse than the sample did.</summary>
    public string WarningFor(DataFit image) => FitWording.Warning("The image does not explain the data", image, scan);

    private static bool IsGeometryInDoubt(DataFit fit) => fit.Diagnosis is { } found
        ? found.Cause is MisfitCause.Center or MisfitCause.Direction or MisfitCause.Arc or MisfitCause.LimitedArc
            or MisfitCause.FanAngle
        : fit.Grade == FitGrade.Bad;

    private static SampleFit[] Fits(CorrectionContext scan)
    {
        try
        {
            bool isListed = scan.Sources.Angles is not null;
            return [.. Samples(scan)
                .Select(make => SampleFit.Try(() => make() is { } sample ? sample with { AreAnglesListed = isListed } : null))
                .OfType<SampleFit>()];
        }
        catch (InvalidInputException)
        {
            // A damaged row need not be among those asked for.
            return [];
        }
    }

    private static IEnumerable<Func<ScanSample?>> Samples(CorrectionContext scan)
    {
        (GeometryContents geometry, int[] kept, CorrectedStack stack) = (scan.Geometry!, scan.KeptViews, scan.Corrected());
        ScanGeometry slice = geometry.Slice.Geometry.WithViews(kept);
        if (geometry.Volume is not { } volume)
        {
            bool isCurrent = geometry.RollDegrees == 0 && scan.Steps.All(step => step.ChangesSample);
            yield return () => ScanSample.OfSlice((isCurrent ? scan.Sample : stack.Read(scan.Raw.SampleRow)).Select(kept), slice);
            yield break;
        }

        if (volume.Rotary is { IsCircular: true, Panel: var panel } && panel.CenterRow >= 0 && panel.CenterRow <= panel.Rows - 1)
        {
            int rows = Math.Clamp(panel.Count / ScanSample.SliceColumns, MinRowsInSlice, MaxRowsInSlice);
            yield return () => ScanSample.OfSlice(RowBands.Central(stack.Read, panel, rows).Sinogram.Select(kept), slice);
        }

        yield return () => ScanSample.OfVolume(stack.Read, volume, kept);
    }
}
