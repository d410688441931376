namespace LearnedGradient.IO;

/// <summary>The steps that make a scan's stored values ready to reconstruct.</summary>
internal sealed class Correction : IDisposable
{
    /// <summary>Every step, in the order of its use. Each gives null where it is not needed.</summary>
    private static readonly Func<CorrectionContext, CorrectionStep?>[] Planners =
    [
        CountCheck.Plan,
        Normalization.Plan,
        Logarithm.Plan,
        StripeRemoval.Plan,
    ];

    private readonly List<CorrectionStep> steps = [];

    // By slice, so that reading one twice does not count it twice.
    private readonly Dictionary<(CorrectionStep Step, int Slice), int> repairs = [];

    /// <summary>Plans the steps, and corrects the context's sample, which is slice <paramref name="slice"/>.</summary>
    public Correction(CorrectionContext context, int slice)
    {
        try
        {
            foreach (CorrectionStep step in Planners.Select(plan => plan(context)).OfType<CorrectionStep>())
            {
                steps.Add(step);
                step.Apply(slice, context.Sample);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What has been repaired in the slices read so far.</summary>
    public IEnumerable<Finding> Repairs =>
        from step in steps
        let count = repairs.Where(repair => repair.Key.Step == step).Sum(repair => (long)repair.Value)
        where count > 0
        select new Finding("Repaired", step.DescribeRepairs(count));

    public void Apply(int slice, Sinogram sinogram)
    {
        foreach (CorrectionStep step in steps)
            repairs[(step, slice)] = step.Apply(slice, sinogram);
    }

    public void Dispose() => steps.ForEach(step => step.Dispose());
}
