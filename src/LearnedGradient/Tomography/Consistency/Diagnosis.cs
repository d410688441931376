namespace LearnedGradient;

/// <summary>A cause whose remedy was tried on a sample, and took away most of what was wrong with it.</summary>
/// <param name="Cause">The cause.</param>
/// <param name="Before">The sample's fit as it is.</param>
/// <param name="After">Its fit with the remedy.</param>
internal sealed record Diagnosis(MisfitCause Cause, SampleFit Before, SampleFit After)
{
    // On sound scans, simulated and measured, a remedy's few numbers take out up to a tenth of the misfit.
    private const double MaxMisfitLeft = 0.85;

    // The remedy for another fault than the true one takes out up to half of the excess.
    private const double MaxExcessLeft = 1 / 3.0;

    // Two remedies do equally well if they differ by this fraction of the excess.
    private const double Tie = 0.05;

    /// <summary>Another cause that the data cannot tell from this one.</summary>
    public MisfitCause? Rival { get; private init; }

    /// <summary>Whether it changes the image's values, and leaves its shapes in their places.</summary>
    public bool OnlyShades => Cause is MisfitCause.Hardening or MisfitCause.Scatter or MisfitCause.Drift or MisfitCause.Stripes;

    /// <summary>
    /// The likely error of the image, as a fraction of its contrast: how far the remedy moves it. Where that says nothing, the
    /// excess stands for it: a volume's grid moves with its rays, and bridging takes the metal out.
    /// </summary>
    public double Effect =>
        Math.Max(Math.Sqrt(Before.Excess), Before.Sample.IsVolume || Cause == MisfitCause.Metal ? 0 : Before.DistanceTo(After));

    private double Left => Math.Max(0, After.Excess - SampleFit.Negligible) / Math.Max(Before.Excess, SampleFit.Negligible);

    /// <summary>Null unless the remedy lowers the residual, and takes out most of what noise does not explain.</summary>
    public static Diagnosis? Of(MisfitCause cause, SampleFit before, SampleFit? after) =>
        after?.Misfit <= MaxMisfitLeft * before.Misfit && new Diagnosis(cause, before, after) is { Left: <= MaxExcessLeft } found
            ? found
            : null;

    /// <summary>Tries the remedies in turn, until one leaves nothing.</summary>
    /// <param name="fits">Those of a scan's slice, of its volume, or of both.</param>
    /// <param name="cancellation">Heeded between remedies.</param>
    public static Diagnosis? Find(SampleFit[] fits, CancellationToken cancellation)
    {
        // A sample with under half of the other's error does not hold the fault; or a quarter for a volume, which is coarser.
        double worst = fits.Max(fit => fit.Excess);
        SampleFit[] telling =
        [
            .. fits.Where(fit => worst < SampleFit.Noticeable || (fit.Sample.IsVolume ? 16 : 4) * fit.Excess >= worst)
                .OrderBy(fit => fit.Sample.Rows),
        ];
        bool isLarge = fits.Any(fit => fit.LikelyError >= DataFit.Poor);
        Remedy[] remedies = [.. GeometryRemedies.All(searchWidely: isLarge), .. DataRemedies.All];
        List<Diagnosis> found = [];
        foreach (Remedy remedy in remedies.OrderBy(remedy => remedy.Cause))
        {
            cancellation.ThrowIfCancellationRequested();
            found.AddRange(remedy.Choose(telling, isLarge)
                .Where(fit => fit.Excess >= SampleFit.Noticeable || remedy.HidesIn(fit.Sample))
                .Select(fit => Of(remedy.Cause, fit, remedy.Apply(fit))).OfType<Diagnosis>());
            if (found.Any(one => one.Left <= Tie))
                break;
        }

        if (found.Find(one => one.Left <= found.Min(other => other.Left) + Tie) is not { } best)
            return null;

        Remedy? rival = Array.Find(remedies, remedy => (best.Cause, remedy.Cause)
            is (MisfitCause.Hardening, MisfitCause.Scatter) or (MisfitCause.Curvature, MisfitCause.FanAngle));
        return rival is not null && Of(rival.Cause, best.Before, rival.Apply(best.Before))?.Left <= best.Left + Tie
            ? best with { Rival = rival.Cause }
            : best;
    }
}
