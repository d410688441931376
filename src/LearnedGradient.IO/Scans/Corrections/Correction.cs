using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>The steps that turn a scan's stored values into clean line integrals.</summary>
internal sealed class Correction : IDisposable
{
    /// <summary>Every step, in the order of its use. Each gives null where it is not needed.</summary>
    private static readonly Func<CorrectionContext, CorrectionStep?>[] Planners =
    [
        ValueCheck.Plan,
        Normalization.Plan,
        Logarithm.Plan,
        ViewDropping.Plan,
        GapFilling.Plan,
        OutlierRepair.Plan,
        DriftRemoval.Plan,
        StripeRemoval.Plan,
    ];

    /// <summary>The steps that follow those, and need the geometry.</summary>
    private static readonly Func<CorrectionContext, CorrectionStep?>[] LaterPlanners =
    [
        Alignment.Plan,
        HardeningCorrection.Plan,
    ];

    private readonly List<CorrectionStep> steps = [];
    private readonly CorrectionContext context;
    private readonly int sampleSlice;

    // By slice, so that reading one twice does not count it twice.
    private readonly ConcurrentDictionary<(CorrectionStep Step, int Slice), int> repairs = [];

    /// <summary>Plans the steps, and corrects the context's sample, which is slice <paramref name="slice"/>.</summary>
    public Correction(CorrectionContext context, int slice)
    {
        (this.context, sampleSlice) = (context, slice);
        Add(Planners, context);
    }

    public IReadOnlyList<CorrectionStep> Steps => steps;

    /// <summary>Plans the remaining steps, and corrects the sample by them too.</summary>
    public void Calibrate(ScanGeometry geometry) => Add(LaterPlanners, context with { Geometry = geometry });

    /// <summary>Only what is <paramref name="counted"/> shows among the repairs: a mere look at a slice does not.</summary>
    public void Apply(int slice, Sinogram sinogram, bool counted)
    {
        foreach (CorrectionStep step in steps)
        {
            int count = step.Apply(slice, sinogram);
            if (counted)
                repairs[(step, slice)] = count;
        }
    }

    /// <summary>What has been repaired in the slices that all processes have read so far.</summary>
    public Finding[] Repairs(ICluster cluster)
    {
        float[] counts =
            [.. steps.Select(step => repairs.Where(repair => repair.Key.Step == step).Sum(repair => (float)repair.Value))];
        cluster.Sum(counts);
        return [.. steps.Zip(counts).Where(pair => pair.Second > 0)
            .Select(pair => new Finding("Repaired", pair.First.DescribeRepairs((long)pair.Second)))];
    }

    public void Dispose() => steps.ForEach(step => step.Dispose());

    private void Add(Func<CorrectionContext, CorrectionStep?>[] planners, CorrectionContext scan)
    {
        try
        {
            foreach (CorrectionStep step in planners.Select(plan => plan(scan)).OfType<CorrectionStep>())
            {
                steps.Add(step);
                step.Apply(sampleSlice, scan.Sample);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }
}
