namespace LearnedGradient;

/// <summary>A slice or a slab of a scan, as a method is given it, kept in plain memory to make examples of.</summary>
internal abstract class OwnPart
{
    // The ramp is lifted by its height at this fraction of Nyquist's frequency, so that a view's level and slope count too.
    private const double MinFrequency = 0.04;

    private readonly float[] values;
    private readonly long[] shape;

    /// <param name="integrals">Its line integrals <c>[row, view, cell]</c>.</param>
    /// <param name="views">Which of the scan's views those are.</param>
    protected OwnPart(Tensor integrals, Extent views) => (values, shape, Views) = (integrals.ToFloats(), integrals.shape, views);

    public Extent Views { get; }

    /// <summary>The mean size of its line integrals.</summary>
    public double Magnitude => Spans.SumOfMagnitudes(values) / values.Length;

    /// <summary>The pixels or voxels that are solved, which hold the whole object whatever size was asked for.</summary>
    public abstract long Unknowns { get; }

    public long Bytes => (long)sizeof(float) * values.Length;

    /// <summary>Reconstruct from some views, and predict others. With random numbers, the object may be turned.</summary>
    public abstract Example Pose(ModelCard card, int[] shown, int[] hidden, Random? random);

    protected Tensor Read(IEnumerable<int> views) =>
        Tensors.From(values, shape).Pick([.. views.Select(view => view - Views.First)], 1);

    /// <summary>The error of a prediction as a fraction of the views' power, both weighted as for an image's error.</summary>
    protected static Func<Tensor, Tensor> ErrorOf(Acquisition scan, LinearOperator predict, Tensor target)
    {
        return image => Power(predict.Apply(image) - target.to(image.device))
            / Power(target.to(image.device)).clamp_min(float.Epsilon);

        // By the Fourier slice theorem, an image's power is that of its views times the frequency.
        Tensor Power(Tensor views)
        {
            views = scan.Measured(views);
            var ramp = new RampFilter((int)views.size(-1), spacing: 1, window: _ => 1);
            return (views * (ramp.Apply(views) + MinFrequency / 2 * views)).sum();
        }
    }
}
