using LearnedGradient.Kernels;

namespace LearnedGradient;

/// <summary>
/// Interpolates the sinograms of one detector onto another that has the same source, by Catmull and Rom's cubic.
/// </summary>
internal sealed class ColumnResampling : LinearOperator
{
    private readonly (long[] Cells, float[] Weights)[] taps;

    public ColumnResampling(ScanGeometry source, ScanGeometry target)
    {
        (Domain, Range) = (Space.SinogramsOf(source), Space.SinogramsOf(target));
        float[] places =
            [.. Enumerable.Range(0, target.Detector.Count).Select(cell => (float)source.CellAtReach(target.ReachOfRay(cell)))];
        taps = [.. Enumerable.Range(0, PanelMap.Taps).Select(tap => (
            places.Select(place => (long)PanelMap.Sample(place, tap, source.Detector.Count)).ToArray(),
            places.Select(place => PanelMap.Weight(place, tap)).ToArray()))];
    }

    public override Space Domain { get; }

    public override Space Range { get; }

    protected override Tensor Multiply(Tensor x)
    {
        Tensor sum = zeros([.. Domain.BatchOf(x), .. Range.Shape], x.dtype, x.device);
        foreach ((long[] cells, float[] weights) in taps)
            sum.addcmul_(x.gather(-1, tensor(cells, device: x.device).expand(sum.shape)), tensor(weights, device: x.device), 1);
        return sum;
    }

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        Tensor sum = zeros([.. Range.BatchOf(y), .. Domain.Shape], y.dtype, y.device);
        foreach ((long[] cells, float[] weights) in taps)
            sum.scatter_add_(-1, tensor(cells, device: y.device).expand(y.shape), y * tensor(weights, device: y.device));
        return sum;
    }
}
