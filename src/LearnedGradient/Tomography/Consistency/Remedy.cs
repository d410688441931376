namespace LearnedGradient;

/// <summary>What can make data contradict their geometry. Those with less freedom to fit other faults come first.</summary>
internal enum MisfitCause
{
    Center,
    Direction,
    Curvature,
    Roll,
    CenterRow,
    Pitch,
    Arc,
    FanAngle,
    Hardening,
    Scatter,
    Drift,
    Stripes,
    Metal,
    Motion,
    Jitter,
    LimitedArc,
}

/// <summary>Which sample a remedy is tried on, where a scan has two.</summary>
internal enum RemedyScope
{
    /// <summary>The slice, which is finer and quicker; or else the volume.</summary>
    Slice,

    /// <summary>The volume alone, as the cause moves something along the axis.</summary>
    Volume,

    /// <summary>The slice, and for a large misfit the volume too.</summary>
    Both,
}

/// <summary>What undoes one cause in a sample's geometry or data.</summary>
/// <param name="Cause">The cause.</param>
/// <param name="Apply">From the sample's fit to that of the mended sample; null if the cause cannot apply.</param>
internal sealed record Remedy(MisfitCause Cause, Func<SampleFit, SampleFit?> Apply)
{
    // A parabola reaches the least of a smooth misfit in two steps; the others widen the search to 31 first steps.
    private const int MaxSteps = 7;

    // A search ends when its next step promises less than this fraction of the misfit.
    private const double MinGain = 0.03;

    public RemedyScope Scope { get; init; }

    /// <summary>Whether the cause can spoil such a sample's image while its data stay nearly consistent.</summary>
    public Func<ScanSample, bool> HidesIn { get; init; } = _ => false;

    /// <summary>The fits to try it on, of some with the slice's first, for a large misfit or a small one.</summary>
    public IEnumerable<SampleFit> Choose(SampleFit[] fits, bool isLarge) => Scope switch
    {
        RemedyScope.Volume => fits.Where(fit => fit.Sample.IsVolume),
        RemedyScope.Both when isLarge => fits,
        _ => fits.Take(1),
    };

    /// <summary>The best fit over one number, of which zero gives the start.</summary>
    /// <param name="start">The fit at zero.</param>
    /// <param name="step">About the least change that matters.</param>
    /// <param name="at">The fit at a number; null where that is out of range.</param>
    public static SampleFit Minimize(SampleFit start, double step, Func<double, SampleFit?> at)
    {
        var tried = new SortedList<double, SampleFit?> { [-step] = at(-step), [0] = start, [step] = at(step) };
        double Misfit(int index) => tried.Values[index]?.Misfit ?? double.PositiveInfinity;
        int Best() => Enumerable.Range(0, tried.Count).MinBy(Misfit);
        for (int round = 0; round < MaxSteps && Next(Best()) is { } next && !tried.ContainsKey(next); round++)
            tried[next] = at(next);
        return tried.Values[Best()] ?? start;

        double? Next(int best)
        {
            IList<double> x = tried.Keys;
            if (best == 0 || best == x.Count - 1)
                return 3 * x[best] - 2 * x[best == 0 ? 1 : best - 1];

            (double before, double after) = (x[best] - x[best - 1], x[best + 1] - x[best]);
            (double fall, double rise) = ((Misfit(best) - Misfit(best - 1)) / before, (Misfit(best + 1) - Misfit(best)) / after);
            if (!double.IsFinite(fall + rise))
                return x[best] == 0 ? null : x[best] + (double.IsFinite(fall) ? after : -before) / 2;

            double curvature = (rise - fall) / (before + after), move = -(fall + curvature * before) / (2 * curvature);
            return curvature * move * move > MinGain * Misfit(best) ? x[best] + move : null;
        }
    }

    public static SampleFit? Best(IEnumerable<SampleFit?> fits) => fits.OfType<SampleFit>().MinBy(fit => fit.Misfit);
}
