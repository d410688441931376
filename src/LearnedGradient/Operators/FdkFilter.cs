namespace LearnedGradient;

/// <summary>
/// FDK's weights and ramp, on the data of <see cref="AxisPanels"/>. The result has the empty columns that a fan's FBP adds; and,
/// unless the rows are sinograms, an empty row at either end, so that a voxel beyond the detector gets nothing.
/// </summary>
internal sealed class FdkFilter : LinearOperator
{
    // The FFT's buffers for this many values stay in the cache.
    private const int ValuesInBand = 1 << 16;

    private readonly VectorGeometry panels;
    private readonly FdkWeights weights;
    private readonly Extent views;
    private readonly int emptyRows;
    private readonly RampFilter ramp;

    /// <param name="panels">The views to filter.</param>
    /// <param name="weights">The weights of all the views.</param>
    /// <param name="views">Which of those these are.</param>
    /// <param name="window">The window on the ramp.</param>
    public FdkFilter(VectorGeometry panels, FdkWeights weights, Extent views, Func<double, double> window)
    {
        (this.panels, this.weights, this.views, emptyRows) = (panels, weights, views, panels.Orbit.HasSinograms ? 0 : 1);
        var columns = new Extent(-weights.Padding.Before, panels.DetectorColumns + weights.Padding.After);
        Padded = panels.WithPanels(
            [.. panels.Views], panels.Detector.Part(new Extent(0, panels.DetectorRows).Widened(emptyRows), columns));
        ramp = new RampFilter(columns.Count, panels.Views[0].ColumnStep.Length, window);
    }

    /// <summary>The geometry of the result.</summary>
    public VectorGeometry Padded { get; }

    public override Space Domain => Space.ProjectionsOf(panels);

    public override Space Range => Space.ProjectionsOf(Padded);

    protected override Tensor Multiply(Tensor x)
    {
        (int before, int after) = weights.Padding;
        Tensor result = empty([.. Domain.BatchOf(x), .. Range.Shape], x.dtype, x.device);
        result.narrow(-3, 0, emptyRows).zero_();
        result.narrow(-3, Padded.DetectorRows - emptyRows, emptyRows).zero_();
        InBands(x, result.narrow(-3, emptyRows, panels.DetectorRows), (band, factors) =>
            ramp.Apply(before + after == 0 ? band * factors : nn.functional.pad(band * factors, [before, after])));
        return result;
    }

    protected override Tensor MultiplyAdjoint(Tensor y)
    {
        Tensor result = empty([.. Range.BatchOf(y), .. Domain.Shape], y.dtype, y.device);
        InBands(y.narrow(-3, emptyRows, panels.DetectorRows), result, (band, factors) =>
            ramp.Adjoint.Apply(band).narrow(-1, weights.Padding.Before, panels.DetectorColumns) * factors);
        return result;
    }

    /// <summary>libtorch has one thread, so on the CPU each of ours takes a band of detector rows at a time.</summary>
    private void InBands(Tensor data, Tensor result, Func<Tensor, Tensor, Tensor> filter)
    {
        (Tensor source, int rows) = (data.detach(), panels.DetectorRows);
        Func<Extent, Tensor> factors = weights.For(views, data.device);
        int height = data.device_type == DeviceType.CPU
            ? Math.Max(1, ValuesInBand / (views.Count * panels.DetectorColumns))
            : rows;
        Compute.For(Compute.DivideUp(rows, height), index =>
        {
            using DisposeScope scope = NewDisposeScope();
            Extent band = Extent.Of(index * height, height).Within(rows);
            result.Part(band, -3).copy_(filter(source.Part(band, -3), factors(band)));
        });
    }
}
