namespace LearnedGradient;

/// <summary>
/// FDK's weights and ramp, on the data of a panel without roll. The result has the empty cells that a fan's FBP adds.
/// </summary>
internal sealed class ConeFilter : LinearOperator
{
    // The FFT's buffers for this many values stay in the cache.
    private const int ValuesInBand = 1 << 16;

    private readonly ConeBeam geometry;
    private readonly float[] fanWeights;
    private readonly (int Before, int After) padding;
    private readonly RampFilter ramp;

    /// <param name="geometry">The views to filter.</param>
    /// <param name="fanWeights">Their <see cref="RayWeights"/> within the whole scan, as <c>[view, cell]</c>.</param>
    /// <param name="padding">The <see cref="RayWeights.Padding"/>.</param>
    /// <param name="window">The window on the ramp.</param>
    public ConeFilter(ConeBeam geometry, float[] fanWeights, (int Before, int After) padding, Func<double, double> window)
    {
        (this.geometry, this.fanWeights, this.padding) = (geometry, fanWeights, padding);
        FlatPanel panel = geometry.Detector;
        Padded = geometry.With(detector: panel.Part(new(0, panel.Rows), new(-padding.Before, panel.Count + padding.After)));
        ramp = new RampFilter(Padded.Detector.Count, geometry.Fan.SpacingAtAxis, window);
    }

    /// <summary>The geometry of the result.</summary>
    public ConeBeam Padded { get; }

    public override Space Domain => Space.ProjectionsOf(geometry);

    public override Space Range => Space.ProjectionsOf(Padded);

    protected override Tensor Multiply(Tensor x) => InBands(x, Domain, Range, (band, weights) =>
        ramp.Apply(padding == (0, 0) ? band * weights : nn.functional.pad(band * weights, [padding.Before, padding.After])));

    protected override Tensor MultiplyAdjoint(Tensor y) => InBands(y, Range, Domain, (band, weights) =>
        ramp.Adjoint.Apply(band).narrow(-1, padding.Before, geometry.Detector.Count) * weights);

    /// <summary>libtorch has one thread, so on the CPU each of ours takes a band of detector rows at a time.</summary>
    private Tensor InBands(Tensor data, Space from, Space to, Func<Tensor, Tensor, Tensor> filter)
    {
        (int rows, int cells) = (geometry.Detector.Rows, geometry.Detector.Count);
        Tensor source = data.detach(), result = empty([.. from.BatchOf(data), .. to.Shape], data.dtype, data.device);
        Tensor inPlane = Tensors.From(fanWeights, geometry.Angles.Count, cells).to(data.device);
        Tensor tilts = Tensors.From(TiltCosines(), rows, 1, cells).to(data.device);
        int height = data.device_type == DeviceType.CPU ? Math.Max(1, ValuesInBand / fanWeights.Length) : rows;
        Compute.For(Compute.DivideUp(rows, height), band =>
        {
            using DisposeScope scope = NewDisposeScope();
            Tensor Band(Tensor whole) => whole.narrow(-3, band * height, Math.Min(height, rows - band * height));
            Band(result).copy_(filter(Band(source), Band(tilts) * inPlane));
        });
        return result;
    }

    /// <summary>The cosine of each ray's angle to the plane of the source, as <c>[detector row, cell]</c>.</summary>
    private float[] TiltCosines()
    {
        FlatPanel panel = geometry.Detector;
        float[] cosines = new float[panel.Rows * panel.Count];
        for (int i = 0; i < cosines.Length; i++)
        {
            (double u, double v) = (panel.Row.Position(i % panel.Count), (i / panel.Count - panel.CenterRow) * panel.RowSpacing);
            double level = geometry.SourceToDetector * geometry.SourceToDetector + u * u;
            cosines[i] = (float)Math.Sqrt(level / (level + v * v));
        }

        return cosines;
    }
}
