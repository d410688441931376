namespace LearnedGradient.IO;

/// <summary>Decides on a step, and gives null where it is not needed.</summary>
internal delegate CorrectionStep? StepPlanner(CorrectionContext scan);

/// <summary>The steps that turn a scan's stored values into clean line integrals, in the order of their use.</summary>
internal static class Correction
{
    /// <summary>The steps after which the data can show their geometry.</summary>
    public static StepPlanner[] BeforeGeometry { get; } =
    [
        ValueCheck.Plan,
        Normalization.Plan,
        Logarithm.Plan,
        ViewDropping.Plan,
        GapFilling.Plan,
        OutlierRepair.Plan,
        DriftRemoval.Plan,
        StripeRemoval.Plan,
        ShiftCorrection.Plan,
    ];

    /// <summary>The steps that need the geometry, or that finding it can do without.</summary>
    public static StepPlanner[] AfterGeometry { get; } =
    [
        Alignment.Plan,
        HardeningCorrection.Plan,
        RollCorrection.Plan,
        GainPatternRemoval.Plan,
    ];

    /// <summary>The context with the steps that are needed, and its sample corrected by them.</summary>
    /// <param name="scan">The context so far.</param>
    /// <param name="planners">The steps to consider.</param>
    /// <param name="owned">Takes each new step, which may hold a file open.</param>
    public static CorrectionContext Plan(CorrectionContext scan, StepPlanner[] planners, ICollection<IDisposable> owned)
    {
        foreach (StepPlanner plan in planners)
        {
            if (plan(scan) is not { } step)
                continue;

            owned.Add(step);

            // The steps that mix rows come last once the geometry is known, so no plan needs the sample after them.
            bool isRead = !step.MixesRows || scan.Geometry is null;
            scan = scan with { Steps = [.. scan.Steps, step] };
            if (isRead)
                scan = scan with { Sample = SampleAfter(step, scan) };
        }

        return scan;
    }

    private static Sinogram SampleAfter(CorrectionStep step, CorrectionContext scan) => step.MixesRows
        ? scan.Corrected().Read(scan.Raw.SampleRow)
        : step.Correct(scan.Raw.SampleRow, _ => scan.Sample.Clone()).Row;
}
