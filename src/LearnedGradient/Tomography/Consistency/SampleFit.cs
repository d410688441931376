namespace LearnedGradient;

/// <summary>
/// The least-squares image of a sample, and what it leaves unexplained. No image at all can explain that, so it shows how far the
/// data contradict their geometry, whatever the method.
/// </summary>
internal sealed class SampleFit
{
    /// <summary>An excess of this much is what the few iterations leave of sound data.</summary>
    public const double Negligible = 0.007 * 0.007;

    /// <summary>No sound simulation shows an excess of this much.</summary>
    public const double Noticeable = 0.015 * 0.015;

    // The first iteration is an FBP. The others correct it for the pixels' blur and for rays that are measured twice. So many
    // leave about 1% of sound data unexplained.
    private const int Iterations = 8, IterationsIfIncomplete = 20;

    // Sharp edges alias, which leaves up to this fraction of noise-free data as a residual that changes from view to view.
    private const double Aliasing = 0.03;

    // The noise is estimated from second differences, which see only a part of it where columns share it.
    private const double NoiseMargin = 2;

    // Blurring across rows by (1, 2, 1) / 4 leaves this much of white noise's power.
    private const double NoiseAcrossRows = 6 / 16.0;

    private readonly SampleProjector projector;
    private readonly RampNorm norm;
    private readonly float[] image;

    // The measured data's peak, in units of which no power overflows or vanishes; and their power in that unit.
    private readonly float unit;
    private readonly double signal;

    private SampleFit(ScanSample sample, SampleFit? measured, float[]? gains)
    {
        (Sample, projector, norm) = (sample, measured?.projector ?? SampleProjector.For(sample), RampNorm.For(sample.Data.Cells));
        unit = measured?.unit ?? Math.Max(Math.Abs(Spans.MaxMagnitude<float>(sample.Data.Values)), 1e-30f);
        float[] residual = new float[sample.Data.Values.Length];
        Spans.Divide(sample.Data.Values, unit, residual);
        signal = measured?.signal ?? Math.Max(norm.Power(AcrossRows(residual)), 1e-30);
        image = Solve(residual);
        if (gains is not null)
            Spans.Divide(residual, gains, residual);

        // Noise is independent from view to view, so the product of neighbours holds the rest alone.
        float[] left = AcrossRows(residual), filtered = norm.Filter(left, blurred: true);
        int view = sample.Data.Cells;
        double steady = Spans.Dot<float>(left.AsSpan(view), filtered.AsSpan(..^view)) / (left.Length - view) / signal;
        double noise = Math.Pow(sample.Noise / unit, 2) * norm.NoiseGain * (sample.IsVolume ? NoiseAcrossRows : 1) / signal;
        Misfit = Math.Max(0, Spans.Dot<float>(left, filtered)) / left.Length / signal;
        Excess = Math.Max(0, Math.Max(steady, Misfit - NoiseMargin * noise - Aliasing * Aliasing));
        Spans.Multiply(residual, unit, residual);
        Residual = new(residual, sample.Data.Cells);
    }

    public ScanSample Sample { get; }

    /// <summary>The measured line integrals less the predicted ones.</summary>
    public Sinogram Residual { get; }

    /// <summary>The residual's power over the measured data's, both by the <see cref="RampNorm"/>.</summary>
    public double Misfit { get; }

    /// <summary>The part of the misfit that neither noise nor the pixels explain.</summary>
    public double Excess { get; }

    /// <summary>
    /// The likely error of the image, as a fraction of its contrast, where the cause is unknown. Without conjugate rays, wrong
    /// centres and arcs change the image by over twice the excess; that is applied to what sound scans do not show.
    /// </summary>
    public double LikelyError =>
        Math.Sqrt(Excess + (Sample.IsVolume || Sample.HasConjugates ? 0 : 3 * Math.Max(0, Excess - Noticeable)));

    /// <summary>Null if there is no sample, or its geometry is out of range, as a binned or a mended one can be.</summary>
    public static SampleFit? Try(Func<ScanSample?> sample)
    {
        try
        {
            SampleFit? fit = sample() is { } made ? new(made, measured: null, gains: null) : null;
            return fit is not null && double.IsFinite(fit.Misfit) ? fit : null;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The fit of corrected values on the same rays.</summary>
    /// <param name="values">The line integrals.</param>
    /// <param name="gains">
    /// How much each changes with the measured one, if not alike. The residual is divided by them, so that a correction gains
    /// nothing by merely scaling the data.
    /// </param>
    public SampleFit Of(float[] values, float[]? gains = null) =>
        new(Sample with { Data = new(values, Sample.Data.Cells) }, this, gains);

    public float[] Predicted()
    {
        float[] predicted = new float[Residual.Values.Length];
        Spans.Subtract(Sample.Data.Values, Residual.Values, predicted);
        return predicted;
    }

    /// <summary>
    /// How far a slice's image is from that of another fit, as a fraction of its contrast and apart from a factor. Much of an
    /// error in the geometry gives consistent data of a distorted object, so this is more than the residual shows.
    /// </summary>
    public double DistanceTo(SampleFit other)
    {
        (float[] own, float[] its) = (projector.Project(image), projector.Project(other.image));
        double shared = (double)Spans.Dot<float>(own, norm.Filter(its, blurred: true)) / own.Length;
        return Math.Sqrt(Math.Max(0, 1 - shared * shared / (norm.Power(own) * norm.Power(its) + 1e-60)));
    }

    /// <summary>Conjugate gradients, with the residual weighted by the ramp. The data become the residual.</summary>
    private float[] Solve(float[] residual)
    {
        (float[] solution, float[] direction) = (new float[projector.Unknowns], new float[projector.Unknowns]);
        float[] weighted = norm.Filter(residual, blurred: false);
        double lastSquare = double.PositiveInfinity;

        // The projector is taken in pixels, so that no length unit overflows a float.
        float perLength = (float)(1 / Sample.Grid.PixelSize);
        for (int left = Sample.IsIncomplete ? IterationsIfIncomplete : Iterations; left > 0; left--)
        {
            float[] gradient = projector.BackProject(weighted);
            Spans.Multiply(gradient, perLength, gradient);
            double square = Spans.SumOfSquares<float>(gradient);
            Spans.MultiplyAdd(direction, (float)(square / lastSquare), gradient, direction);
            float[] change = projector.Project(direction);
            Spans.Multiply(change, perLength, change);
            float[] weightedChange = norm.Filter(change, blurred: false);
            float step = (float)(square / Spans.Dot<float>(change, weightedChange));
            if (!float.IsNormal(step))
                break;

            Spans.MultiplyAdd(direction, step * perLength, solution, solution);
            Spans.MultiplyAdd(change, -step, residual, residual);
            Spans.MultiplyAdd(weightedChange, -step, weighted, weighted);
            lastSquare = square;
        }

        return solution;
    }

    /// <summary>A volume's values blurred from row to row, as the norm blurs them from column to column.</summary>
    private float[] AcrossRows(float[] values)
    {
        if (!Sample.IsVolume)
            return values;

        int row = values.Length / Sample.Rows;
        float[] blurred = new float[values.Length - 2 * row];
        Spans.Add(values.AsSpan(..^(2 * row)), values.AsSpan(2 * row), blurred);
        Spans.MultiplyAdd(values.AsSpan(row..^row), 2, blurred, blurred);
        Spans.Divide(blurred, 4, blurred);
        return blurred;
    }
}
