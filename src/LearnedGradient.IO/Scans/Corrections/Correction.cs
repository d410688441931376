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
        StarvationFilter.Plan,
        Logarithm.Plan,
        DeadPixelRepair.Plan,
        SaturationRepair.Plan,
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
        ScatterCorrection.Plan,
        HardeningCorrection.Plan,
        RollCorrection.Plan,
        MetalReduction.Plan,
        GainPatternRemoval.Plan,
        PhaseRetrieval.Plan,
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

            scan = scan with
            {
                Steps = [.. scan.Steps, step],
                Sample = step.ChangesSample ? SampleAfter(step, scan) : scan.Sample,
            };
        }

        return scan;
    }

    /// <summary>The context with its geometry, and with the steps so far as they are once they know it.</summary>
    public static CorrectionContext Place(CorrectionContext scan, GeometryContents geometry)
    {
        CorrectionContext known = scan with { Geometry = geometry };
        CorrectionContext placed = known with { Steps = [.. scan.Steps.Select(step => step.WithGeometry(known))] };
        return placed.Steps.SequenceEqual(scan.Steps)
            ? known
            : placed with { Sample = placed.Corrected().Read(scan.Raw.SampleRow) };
    }

    private static Sinogram SampleAfter(CorrectionStep step, CorrectionContext before)
    {
        int own = before.Raw.SampleRow;
        return step.MixesRows
            ? (before with { Steps = [.. before.Steps, step] }).Corrected().Read(own)
            : step.Correct(own, row => row == own ? before.Sample.Clone() : before.Corrected().Read(row)).Row;
    }
}
