using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>The rows of a whole stack after some steps. Any threads may read at once.</summary>
internal sealed class CorrectedStack(RawStack raw, IReadOnlyList<CorrectionStep> steps)
{
    // For each step that mixes rows, those of its input that neighbouring rows share.
    private readonly ConcurrentDictionary<int, Lazy<Sinogram>>[] inputs =
        [.. steps.Select(_ => new ConcurrentDictionary<int, Lazy<Sinogram>>())];

    // By row, so that reading one twice does not count it twice.
    private readonly ConcurrentDictionary<(int Step, int Row), int> repairs = [];

    // How far apart the rows are that the threads read at one time.
    private readonly int spread = Compute.Threads * Math.Clamp(raw.Sources.Options.Bin ?? 1, 1, raw.Rows.Shape.Slices);

    public IReadOnlyList<CorrectionStep> Steps => steps;

    /// <summary>The rows before any step.</summary>
    public ISliceReader StoredRows => raw.Rows;

    /// <summary>The memory that rows take while their neighbours need them.</summary>
    public long KeptBytes => steps.Where(step => step.MixesRows).Sum(step => step.RowsFor(raw.SampleRow).Count + 2L * spread)
        * raw.Rows.Shape.SliceLength * sizeof(float) + steps.Sum(step => step.KeptBytes);

    public Sinogram Read(int row) => After(steps.Count, row);

    /// <summary>Says that some rows will now be read in order, within so much memory.</summary>
    public void Expect(Extent rows, long budgetBytes)
    {
        Extent stored = steps.Reverse().Aggregate(rows, (needed, step) => InputOf(step, needed));
        raw.Rows.Expect(stored, budgetBytes);
        foreach (CorrectionStep step in steps)
            step.Expect(stored, budgetBytes / 4);
    }

    /// <summary>What has been repaired in the rows that all processes have read so far.</summary>
    public Finding[] Repairs(ICluster cluster)
    {
        float[] counts = new float[steps.Count];
        foreach (((int step, _), int count) in repairs)
            counts[step] += count;
        cluster.Sum(counts);
        return [.. steps.Zip(counts).Where(pair => pair.Second > 0)
            .Select(pair => new Finding("Repaired", pair.First.DescribeRepairs((long)pair.Second)))];
    }

    private Extent InputOf(CorrectionStep step, Extent rows) =>
        step.RowsFor(rows.First).Span(step.RowsFor(rows.End - 1)).Within(raw.Rows.Shape.Slices);

    /// <summary>A row after the first <paramref name="count"/> steps.</summary>
    private Sinogram After(int count, int row)
    {
        if (count == 0)
            return raw.Read(row);

        (int index, CorrectionStep step) = (count - 1, steps[count - 1]);
        ConcurrentDictionary<int, Lazy<Sinogram>> kept = inputs[index];
        if (step.MixesRows)
        {
            Extent near = InputOf(step, Extent.Of(row, 1).Widened(spread));
            foreach (int far in kept.Keys.Where(other => !near.Contains(other)))
                kept.TryRemove(far, out _);
        }

        (Sinogram corrected, repairs[(index, row)]) = step.Correct(row, other =>
            step.MixesRows ? kept.GetOrAdd(other, _ => new(() => After(index, other))).Value : After(index, other));
        return corrected;
    }
}
