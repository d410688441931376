using System.Collections.Concurrent;

namespace LearnedGradient.IO;

/// <summary>
/// Takes out the <see cref="PanelPattern"/> that ring-artifact removal leaves in the rows of a volume's detector.
/// </summary>
internal sealed class GainPatternRemoval(int rows) : CorrectionStep
{
    // Small enough to keep for every row.
    private readonly ConcurrentDictionary<int, float[]> meanViews = [];

    public override bool MixesRows => true;

    public override bool ChangesSample => false;

    /// <summary>A detector that moves between views has spread its pattern already.</summary>
    public static CorrectionStep? Plan(CorrectionContext scan) =>
        scan.Panel is not null && scan.Steps.OfType<StripeRemoval>().Any() && !scan.Steps.Any(IsMove)
            ? new GainPatternRemoval(scan.Shape.Slices)
            : null;

    public override Extent RowsFor(int row) => Extent.Of(row, 1).Widened(PanelPattern.Reach);

    public override (Sinogram Row, int Repairs) Correct(int row, Func<int, Sinogram> input)
    {
        // As many rows on both sides, so that the median of a slope is its middle.
        int reach = Math.Min(PanelPattern.Reach, Math.Min(row, rows - 1 - row));
        float[][] means =
            [.. Extent.Of(row, 1).Widened(reach).Indices.Select(near => meanViews.GetOrAdd(near, _ => input(near).MeanView()))];
        float[] offsets = PanelPattern.Offsets(means[reach], means);
        Sinogram sinogram = input(row).Clone();
        for (int view = 0; view < sinogram.Views; view++)
            Spans.Subtract(sinogram.View(view), offsets, sinogram.View(view));
        return (sinogram, 0);
    }

    private static bool IsMove(CorrectionStep step) => step is ShiftCorrection or Alignment { MixesRows: true };
}
